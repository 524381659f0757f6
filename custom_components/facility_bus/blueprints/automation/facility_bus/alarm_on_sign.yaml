blueprint:
  name: Alarm on a sign
  description: Shows an alarm on a sign while an input is on, and takes it away when the input clears.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarm:
      name: Input
      selector:
        entity:
          filter:
            domain: binary_sensor
    sign:
      name: Sign
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: notify
    message:
      name: Message
      default: Alarm
      selector:
        text:
    priority:
      name: Priority
      description: It hides messages of a lower priority. Plain notifications have 0.
      default: 100
      selector:
        number:
          min: 1
          max: 1000
          mode: box

variables:
  alarm: !input alarm
  sign: !input sign
  key: "alarm {{ this.attributes.id | default(this.entity_id, true) | md5 | truncate(12, end='') }}"

triggers:
  - trigger: state
    entity_id: !input alarm
    to: ["on", "off"]
  # The input may have changed while the sign or Home Assistant was away.
  - trigger: state
    entity_id: !input sign
    from: unavailable
  - trigger: homeassistant
    event: start

# It runs only when the sign is wrong, or while an earlier run may yet make it so.
conditions:
  - >-
    {{ has_value(alarm) and not is_state(sign, 'unavailable')
       and (this.attributes.current > 0
            or is_state(alarm, 'on') != (key in state_attr(sign, 'keys'))) }}

mode: queued
actions:
  - if:
      - condition: state
        entity_id: !input alarm
        state: "on"
    then:
      - action: facility_bus.show_message
        target:
          entity_id: !input sign
        data:
          message: !input message
          key: "{{ key }}"
          priority: !input priority
          color: red
          mode: flash
  - if:
      - condition: state
        entity_id: !input alarm
        state: "off"
    then:
      - action: facility_bus.clear_message
        target:
          entity_id: !input sign
        data:
          key: "{{ key }}"
