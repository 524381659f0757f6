blueprint:
  name: Lights off after hours
  description: If any of the lights is on at closing time, warns on a sign, waits, and then turns them off.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    lights:
      name: Lights
      selector:
        entity:
          multiple: true
          filter:
            domain: light
    closing_time:
      name: Closing time
      default: "20:00:00"
      selector:
        time:
    sign:
      name: Sign
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: notify
    warning:
      name: Warning
      default: Lights off in 5 minutes
      selector:
        text:
    notice:
      name: Time from the warning until the lights go off
      default:
        minutes: 5
      selector:
        duration:

triggers:
  - trigger: time
    at: !input closing_time

conditions:
  - condition: state
    entity_id: !input lights
    match: any
    state: "on"

actions:
  # If the warning cannot be sent this fails, and nobody is left in the dark unwarned.
  - action: facility_bus.show_message
    target:
      entity_id: !input sign
    data:
      message: !input warning
      key: after hours
      priority: 10
      color: amber
      duration: !input notice
  - delay: !input notice
  - action: light.turn_off
    target:
      entity_id: !input lights
