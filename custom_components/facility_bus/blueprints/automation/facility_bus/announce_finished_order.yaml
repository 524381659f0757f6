blueprint:
  name: Announce a finished order
  description: Shows on a sign that an order is ready, or that it was not picked as asked.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    pick_list:
      name: Pick list
      description: Optional. Without one, the orders of the whole stockroom are announced.
      default: ""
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
  pick_list: !input pick_list
  ready: !input ready
  short: !input short
  duration: !input duration

triggers:
  - trigger: event
    event_type: facility_bus_order_finished

conditions:
  - "{{ not pick_list or trigger.event.data.entity_id == pick_list }}"

mode: queued
actions:
  - action: facility_bus.show_message
    target:
      entity_id: !input sign
    # One template for all, since one for the message alone could turn it into a number.
    data: >-
      {% set order = trigger.event.data %}
      {{ {
        'message': (order.order ~ ' ' ~ (ready if order.complete else short)) | trim,
        'key': ('order ' ~ order.order | truncate(40, true, '')) | trim,
        'priority': 5,
        'color': 'green' if order.complete else 'amber',
        'duration': duration,
      } }}
