blueprint:
  name: Show a message by voice
  description: >-
    Shows a message for "show lunch is ready on the lobby sign" in Assist.
    The sign must be exposed to Assist.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: English sentences
      description: Each needs {message}. {name} is a sign or its area. Without one, every exposed sign shows it.
      default:
        - "[please] (show|display) {message} on (the sign|the signs|all signs|every sign)"
        - "[please] (show|display) {message} on [the] {name} sign"
        - "[please] (show|display) {message} on the sign in [the] {name}"
      selector:
        text:
          multiple: true
    sentences_de:
      name: German sentences
      default:
        - "(zeige|zeig) {message} auf (dem Schild|der Laufschrift|allen Schildern|allen Laufschriften) [an]"
        - "(zeige|zeig) {message} auf (dem|der) (Schild|Anzeige|Laufschrift) [im|in der|am] {name} an"
        - "(zeige|zeig) {message} auf (dem|der) (Schild|Anzeige|Laufschrift) [im|in der|am] {name}"
        - "(zeige|zeig) {message} auf [dem|der] {name}(Schild|Anzeige|Laufschrift) [an]"
      selector:
        text:
          multiple: true
    sentences_zh:
      name: Chinese sentences
      default:
        - "[請]在[所有](看板|字幕機|告示牌)[上]顯示{message}"
        - "[請]在{name}(看板|字幕機|告示牌)[上]顯示{message}"
        - "[請](把|將){message}顯示在{name}(看板|字幕機|告示牌)[上]"
      selector:
        text:
          multiple: true
    duration:
      name: How long it shows
      default:
        minutes: 10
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
      intent: FacilityBusShowMessage
      # As a whole, since a template of one slot would turn 4711.10 into a number.
      slots: "{{ trigger.slots }}"
      sentence: "{{ trigger.sentence }}"
      language: "{{ trigger.id }}"
      duration: !input duration
    response_variable: answer
  - set_conversation_response: "{{ answer.speech }}"
