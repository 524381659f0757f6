blueprint:
  name: Clear a sign by voice
  description: >-
    Takes messages off a sign for "clear the lobby sign" in Assist. Alarms stay.
    The sign must be exposed to Assist.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: English sentences
      description: "{name} is a sign or its area. Without one, every exposed sign is cleared."
      default:
        - "[please] clear (the sign|the signs|all signs|every sign)"
        - "[please] clear [the] {name} sign"
        - "[please] clear the sign in [the] {name}"
      selector:
        text:
          multiple: true
    sentences_de:
      name: German sentences
      default:
        - "(leere|lösche|lösch) (das Schild|die Laufschrift|alle Schilder|alle Laufschriften)"
        - "(leere|lösche|lösch) (das|die) (Schild|Anzeige|Laufschrift) [im|in der|am] {name}"
        - "(leere|lösche|lösch) [das|die] {name}(Schild|Anzeige|Laufschrift)"
      selector:
        text:
          multiple: true
    sentences_zh:
      name: Chinese sentences
      default:
        - "[請](清除|清空)[所有](看板|字幕機|告示牌)"
        - "[請](清除|清空){name}(看板|字幕機|告示牌)"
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
      intent: FacilityBusClearMessage
      # As a whole, since a template of one slot would turn 4711.10 into a number.
      slots: "{{ trigger.slots }}"
      sentence: "{{ trigger.sentence }}"
      language: "{{ trigger.id }}"
    response_variable: answer
  - set_conversation_response: "{{ answer.speech }}"
