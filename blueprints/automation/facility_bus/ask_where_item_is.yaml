blueprint:
  name: Ask where an item is
  description: Answers "where are the M4 screws?" in Assist, and blinks their bin.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sentences:
      name: Sentences
      description: Each needs {item}. They go before Assist's own sentences, so "where is" would also catch questions about people.
      default:
        - "where are [the] {item}"
        - "where (can I find|do we keep) [the] {item}"
        - "(locate|find) [the] {item}"
      selector:
        text:
          multiple: true
    duration:
      name: How long it blinks
      default:
        seconds: 30
      selector:
        duration:

triggers:
  - trigger: conversation
    command: !input sentences

mode: parallel
actions:
  # An action that fails leaves this answer standing.
  - set_conversation_response: "I cannot find {{ trigger.slots.item }}."
  - action: facility_bus.locate
    continue_on_error: true
    data:
      item: "{{ trigger.slots.item }}"
      duration: !input duration
    response_variable: found
  - if: "{{ found is defined }}"
    then:
      - set_conversation_response: >-
          Look for the blinking tag:
          {% for bin in found.bins -%}
            {{ bin.name }}{{ ' in ' ~ bin.area if bin.area }}{{ '.' if loop.last else ', ' }}
          {%- endfor %}
