blueprint:
  name: Ask where an item is
  description: >-
    Answers "where are the M4 screws?" in Assist, and blinks their bin.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: English sentences
      description: Each needs {item}. Assist still answers itself where a person or a device that it knows is.
      default:
        - "where are [the] {item}"
        - "where is the {item}"
        - "where (can I find|do we keep) [the] {item}"
        - "(locate|find) [the] {item}"
      selector:
        text:
          multiple: true
    sentences_de:
      name: German sentences
      default:
        - "wo (sind|liegen|liegt) [der|die|das] {item}"
        - "wo ist (der|die|das) {item}"
        - "wo (finde ich|finden wir|lagern wir) [den|die|das] {item}"
      selector:
        text:
          multiple: true
    sentences_zh:
      name: Chinese sentences
      default:
        - "[請問]{item}放在哪[裡|裏|邊]"
        - "[請問]{item}在哪[裡|裏|邊]"
        - "[請問]{item}在哪個儲位"
        - "[請問]哪(裡|裏)有{item}"
        - "[請][幫我]尋找{item}"
      selector:
        text:
          multiple: true
    duration:
      name: How long it blinks
      default:
        seconds: 30
      selector:
        duration:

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
      intent: FacilityBusLocate
      # As a whole, since a template of one slot would turn 4711.10 into a number.
      slots: "{{ trigger.slots }}"
      sentence: "{{ trigger.sentence }}"
      # The first input may hold the user's own sentences, in Assist's language.
      language: >-
        {{ trigger.id if trigger.id != 'en' or trigger.sentence is match('where|locate|find', true)
           else trigger.user_input.language }}
      duration: !input duration
    response_variable: answer
  - set_conversation_response: "{{ answer.speech }}"
