blueprint:
  name: Pick by voice
  description: >-
    Lights a bin for "pick 3 washers" in Assist, or says why it cannot.
    Its pick list must be exposed to Assist.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: English sentences
      description: Each needs {item}, which is the quantity and the name.
      default:
        - "[please] pick [the] {item}"
        - "[please] add {item} to [the] pick list"
      selector:
        text:
          multiple: true
    sentences_de:
      name: German sentences
      default:
        - "(kommissioniere|picke|entnimm|entnehme) [bitte] [den|die|das] {item}"
        - "(setze|setz) {item} auf die (Pickliste|Kommissionierliste)"
        - "füge {item} zur (Pickliste|Kommissionierliste) hinzu"
      selector:
        text:
          multiple: true
    sentences_zh:
      name: Chinese sentences
      default:
        - "[請][幫我]揀(取|貨){item}"
        - "[請][幫我]揀{item}"
        - "[請][幫我]撿(取|貨){item}"
        - "[請](把|將){item}加(入|到)揀貨清單"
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
      intent: FacilityBusAddPick
      # As a whole, since a template of one slot would turn 4711.10 into a number.
      slots: "{{ trigger.slots }}"
      sentence: "{{ trigger.sentence }}"
      language: "{{ trigger.id }}"
    response_variable: answer
  - set_conversation_response: "{{ answer.speech }}"
