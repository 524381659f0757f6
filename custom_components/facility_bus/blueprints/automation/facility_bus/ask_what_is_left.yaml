blueprint:
  name: Ask what is left to pick
  description: >-
    Answers "what is left to pick?" in Assist, for the pick lists that are exposed to it.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: English sentences
      default:
        - "(what is|what's|whats) [still] left to pick"
        - "what (do|must) (I|we) [still] [have to|need to] pick"
        - "is [there] anything left to pick"
      selector:
        text:
          multiple: true
    sentences_de:
      name: German sentences
      default:
        - "was ist noch zu (kommissionieren|picken|entnehmen)"
        - "was muss [ich] noch (kommissionieren|picken|entnehmen)"
        - "was muss noch (kommissioniert|gepickt|entnommen) werden"
        - "welche Picks sind [noch] offen"
      selector:
        text:
          multiple: true
    sentences_zh:
      name: Chinese sentences
      default:
        - "還(有|剩)[下](什麼|甚麼|哪些)[東西|品項](要|沒|沒有|需要|待)(揀|撿)[貨|取][的]"
        - "還(要|需要)(揀|撿)[取](什麼|甚麼|哪些)"
      selector:
        text:
          multiple: true

# Each trigger's id is the language of its answer.
triggers:
  - trigger: conversation
    id: en
    command: !input sentences
  - trigger: conversation
    id: de
    command: !input sentences_de
  - trigger: conversation
    id: zh-TW
    command: !input sentences_zh

mode: parallel
actions:
  - action: facility_bus.run_intent
    data:
      intent: FacilityBusGetPicks
      language: "{{ trigger.id }}"
    response_variable: answer
  - set_conversation_response: "{{ answer.speech }}"
