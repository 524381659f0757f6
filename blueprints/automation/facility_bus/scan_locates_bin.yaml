blueprint:
  name: Scanned barcode locates its bin
  description: Blinks the bin that has the scanned barcode as one of its names.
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

mode: queued
actions:
  - action: facility_bus.locate
    data:
      item: "{{ trigger.to_state.attributes.text }}"
      duration: !input duration
