blueprint:
  name: Push button recalls a pattern
  description: Activates a pattern, or any other scene, when an input that is set up as a push button is pressed.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    button:
      name: Push button
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: event
            device_class: button
    pattern:
      name: Pattern
      selector:
        entity:
          filter:
            domain: scene

# Unlike a state trigger, this one does not fire when the button returns from an outage.
triggers:
  - trigger: event.received
    target:
      entity_id: !input button
    options:
      event_type: [press_start]

mode: queued
actions:
  - action: scene.turn_on
    target:
      entity_id: !input pattern
