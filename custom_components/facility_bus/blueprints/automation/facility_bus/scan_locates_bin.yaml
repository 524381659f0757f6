blueprint:
  name: Scanned barcode locates its bin
  description: Blinks the bins that have the scanned barcode in one of their names. A barcode that none has, such as an order's, is no error.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    scanner:
      name: Scanner
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: event
    duration:
      name: How long it blinks
      default:
        seconds: 30
      selector:
        duration:

# Unlike a state trigger, this one does not fire when the scanner returns from an outage.
triggers:
  - trigger: event.received
    target:
      entity_id: !input scanner
    options:
      event_type: [scan]

conditions:
  - "{{ trigger.to_state.attributes.text | trim != '' }}"

mode: queued
actions:
  - variables:
      # In a mapping, since a template of the text alone would turn 4711.10 into a number.
      scan: "{{ {'item': trigger.to_state.attributes.text} }}"
      duration: !input duration
  # Unlike `locate`, this does not fail on a barcode that is no bin's name.
  - action: facility_bus.run_intent
    data:
      intent: FacilityBusLocate
      slots: "{{ scan }}"
      duration: !input duration
    response_variable: answer
  - alias: A bin has the name, and stayed dark
    condition: "{{ answer.refusal is none and not answer.data.bins | selectattr('lit') | list }}"
  - alias: Try once more, so that the log gets the cause
    action: facility_bus.locate
    data: "{{ dict(scan, duration=duration) }}"
