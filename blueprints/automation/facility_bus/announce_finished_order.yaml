blueprint:
  name: Announce a finished order
  description: Shows on a sign that an order is ready, or that it was not picked as asked.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    pick_list:
      name: Pick list
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: todo
    sign:
      name: Sign
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: notify
    ready:
      name: Word for a complete order
      default: ready
      selector:
        text:
    short:
      name: Word for an order that was not picked as asked
      default: incomplete
      selector:
        text:
    duration:
      name: How long it shows
      default:
        minutes: 1
      selector:
        duration:

variables:
  ready: !input ready
  short: !input short

triggers:
  - trigger: event
    event_type: facility_bus_order_finished
    event_data:
      entity_id: !input pick_list

mode: queued
actions:
  - action: facility_bus.show_message
    target:
      entity_id: !input sign
    data:
      message: "{{ trigger.event.data.order }} {{ ready if trigger.event.data.complete else short }}"
      key: "order {{ trigger.event.data.order | truncate(40, true, '') }}"
      priority: 5
      color: "{{ 'green' if trigger.event.data.complete else 'amber' }}"
      duration: !input duration
