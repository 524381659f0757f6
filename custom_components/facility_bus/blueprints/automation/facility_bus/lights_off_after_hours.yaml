blueprint:
  name: Lights off after hours
  description: >-
    If any of the lights is on at closing time, warns on a sign or by blinking them, waits, and then turns them off.
    A press at the wall can buy a room more time.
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
      description: Optional.
      default: ""
      selector:
        entity:
          filter:
            integration: facility_bus
            domain: notify
    warning:
      name: Warning
      description: The text on the sign.
      default: Lights off in 5 minutes
      selector:
        text:
    blink:
      name: Blink the lights as a warning
      description: >-
        Those that are on go off for a second, room by room. CC500 groups do not blink, so choose their outputs.
        Leave this off for lamps that must cool before they start again.
      default: false
      selector:
        boolean:
    notice:
      name: Time from the warning until the lights go off
      default:
        minutes: 5
      selector:
        duration:
    press_buys_time:
      name: A press at the wall buys more time
      description: >-
        During the warning, switch a light on, or off and on, dim it, or press a push button.
        That keeps the lights of its area on.
      default: false
      selector:
        boolean:
    extra_time:
      name: Time that a press buys, until the next warning
      default:
        minutes: 30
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
  - variables:
      lights: !input lights
      sign: !input sign
      blink: !input blink
      press_buys_time: !input press_buys_time
      chosen: "{{ lights.split(',') | map('trim') | list if lights is string else lights }}"
      # The lights that have yet to go off. A group's members may lie in several rooms.
      due: "{{ expand(chosen) | map(attribute='entity_id') | list if blink or press_buys_time else chosen }}"
  - repeat:
      until: "{{ due | select('is_state', 'on') | list == [] }}"
      sequence:
        - variables:
            warned_at: "{{ now().timestamp() }}"
            # Each area's lights. A light without an area is a room of its own.
            rooms: >-
              {% set all = namespace(rooms={}) %}
              {% for light in due %}
                {% set room = area_id(light) or light %}
                {% set all.rooms = dict(all.rooms, **{room: all.rooms.get(room, []) + [light]}) %}
              {% endfor %}
              {{ all.rooms.values() | list }}

        # If the warning cannot be sent this fails, and nobody is left in the dark unwarned.
        - if: "{{ sign | default('', true) != '' }}"
          then:
            - action: facility_bus.show_message
              target:
                entity_id: "{{ sign }}"
              data:
                message: !input warning
                key: after hours
                priority: 10
                color: amber
                duration: !input notice

        - if: "{{ blink }}"
          then:
            - alias: Read the lights, since a dimmer's state can be seconds old
              action: homeassistant.update_entity
              data:
                entity_id: "{{ due }}"
              continue_on_error: true
            - repeat:
                for_each: "{{ rooms }}"
                sequence:
                  - variables:
                      # Switching a CC500 group back on would light members that were off,
                      # and a light that cannot be read may be off already.
                      levels: >-
                        {% set lit = namespace(levels={}) %}
                        {% for light in repeat.item
                             if is_state(light, 'on')
                             and not state_attr(light, 'assumed_state')
                             and device_attr(light, 'model') != 'CC500' %}
                          {% set lit.levels = dict(lit.levels, **{light: state_attr(light, 'brightness')}) %}
                        {% endfor %}
                        {{ lit.levels }}
                      blinked_at: "{{ now().timestamp() }}"
                  - condition: "{{ levels | count > 0 }}"
                  # A light that fails must not leave the others dark.
                  - action: light.turn_off
                    target:
                      entity_id: "{{ levels | list }}"
                    data:
                      transition: 0
                    continue_on_error: true
                  # Turning off a light that is dark changes no state, so only the call shows it.
                  - alias: Stay dark for a second
                    wait_for_trigger:
                      - trigger: event
                        event_type: call_service
                        event_data:
                          domain: light
                          service: turn_off
                    timeout: 1
                  - variables:
                      # Where it is unclear which lights were meant, they all stay off.
                      turned_off: >-
                        {% set call = wait.trigger.event.data.service_data if wait.trigger else {} %}
                        {% set named = call.get('entity_id', []) %}
                        {% set named = named.split(',') | map('trim') | list if named is string else named %}
                        {% set members = expand(named) | map(attribute='entity_id') | list %}
                        {% set unclear = 'all' in named
                             or call.keys() | select('in', ['area_id', 'device_id', 'floor_id', 'label_id']) | list
                             or members | select('is_device_attr', 'model', 'CC500') | list %}
                        {{ levels | list if unclear else members }}
                  - repeat:
                      for_each: "{{ levels | reject('in', turned_off) | list }}"
                      sequence:
                        - alias: Nobody else has changed it since
                          condition: >-
                            {% set light = states[repeat.item] %}
                            {{ light is not none and (
                                 light.state == 'off' and light.context.id == context.id
                                 or light.state == 'on' and light.last_updated.timestamp() < blinked_at) }}
                        - action: light.turn_on
                          target:
                            entity_id: "{{ repeat.item }}"
                          data: >-
                            {% set level = levels[repeat.item] %}
                            {{ {'transition': 0, 'brightness': level} if level else {'transition': 0} }}
                          continue_on_error: true

        - delay: !input notice

        - variables:
            # The first event with a state's context is its cause. Facility Bus fires one for
            # a change from outside. Other integrations' lights then have only the change itself.
            spared: >-
              {% set found = namespace(lights=[]) %}
              {% set ours = integration_entities('facility_bus') %}
              {% for room in rooms if press_buys_time %}
                {% set area = area_id(room[0]) %}
                {% set seen = namespace(press=false) %}
                {% for each in expand(room + (area_entities(area) if area else [])) %}
                  {% if each.domain == 'event' and each.attributes.get('device_class') == 'button' %}
                    {% set seen.press = seen.press or as_timestamp(each.state, 0) > warned_at %}
                  {% elif each.domain == 'light' and each.state == 'on'
                       and each.last_updated.timestamp() > warned_at and each.context.id != context.id %}
                    {% set cause = each.context.origin_event %}
                    {% if cause and each.entity_id in ours %}
                      {% set seen.press = seen.press or cause.event_type == 'facility_bus_changed' %}
                    {% elif cause and cause.event_type == 'state_changed' and cause.data.old_state %}
                      {% set seen.press = seen.press or cause.data.old_state.state in ['on', 'off'] %}
                    {% endif %}
                  {% endif %}
                {% endfor %}
                {% set found.lights = found.lights + (room if seen.press else []) %}
              {% endfor %}
              {{ found.lights }}
        - action: light.turn_off
          target:
            entity_id: "{{ due | reject('in', spared) | list }}"
          # One room's fault must not keep the rooms that bought time lit all night.
          continue_on_error: true
        - variables:
            due: "{{ spared }}"
        - if: "{{ due | select('is_state', 'on') | list != [] }}"
          then:
            - delay: !input extra_time
