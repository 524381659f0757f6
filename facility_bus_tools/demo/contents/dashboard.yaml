views:
  - title: Building
    path: building
    type: sections
    max_columns: 3
    dense_section_placement: true
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Lobby
            icon: mdi:door-sliding
          - type: picture-entity
            entity: image.lobby_sign_preview
            show_name: false
            show_state: false
            fit_mode: contain
            grid_options: { columns: 12, rows: auto }
          - type: tile
            entity: scene.daytime
            name: { type: entity }
            icon: mdi:white-balance-sunny
            hide_state: true
            tap_action:
              action: perform-action
              perform_action: scene.turn_on
              target: { entity_id: scene.daytime }
          - type: tile
            entity: scene.night
            name: { type: entity }
            icon: mdi:weather-night
            hide_state: true
            tap_action:
              action: perform-action
              perform_action: scene.turn_on
              target: { entity_id: scene.night }
          - type: tile
            entity: light.lobby_lights
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.entrance
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.reception_desk
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.display_case
            name: { type: entity }
            tap_action: { action: toggle }
      - type: grid
        cards:
          - type: heading
            heading: Hall
            icon: mdi:presentation
          - type: tile
            entity: scene.presentation
            name: { type: entity }
            icon: mdi:projector
            hide_state: true
            tap_action:
              action: perform-action
              perform_action: scene.turn_on
              target: { entity_id: scene.presentation }
          - type: tile
            entity: light.hall_lights
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.aisle
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.ceiling
            name: { type: entity }
            tap_action: { action: toggle }
          - type: tile
            entity: light.stage
            name: { type: entity }
            tap_action: { action: toggle }
            grid_options: { columns: 12 }
            features:
              - type: light-brightness
          - type: tile
            entity: cover.hall_blinds
            name: { type: entity }
            grid_options: { columns: 12 }
            features_position: inline
            features:
              - type: cover-open-close
      - type: grid
        cards:
          - type: heading
            heading: Stockroom
            icon: mdi:warehouse
          - type: picture-entity
            entity: image.stockroom_sign_preview
            show_name: false
            show_state: false
            fit_mode: contain
            grid_options: { columns: 12, rows: auto }
          - type: todo-list
            entity: todo.pick_list
            hide_completed: true
            grid_options: { columns: 12 }
          - type: tile
            entity: todo.pick_list
            name: Start a sample order
            icon: mdi:cart-arrow-down
            hide_state: true
            grid_options: { columns: 12 }
            tap_action:
              action: perform-action
              perform_action: facility_bus.start_pick
              target: { entity_id: todo.pick_list }
              data:
                order: "1042"
                color: green
                lines:
                  - { item: M4 screws, quantity: 3 }
                  - { item: Washers, quantity: 12 }
      - type: grid
        cards:
          - type: heading
            heading: Loading bay
            icon: mdi:truck
          - type: tile
            entity: binary_sensor.loading_door
            name: { type: entity }
          - type: tile
            entity: lock.loading_door_lock
            name: { type: entity }
            icon_tap_action: { action: none }
            tap_action:
              action: perform-action
              perform_action: lock.unlock
              target: { entity_id: lock.loading_door_lock }
              confirmation:
                text: Unlock the loading door for 5 seconds?
          - type: tile
            entity: binary_sensor.loading_door_forced
            name: Forced
          - type: tile
            entity: binary_sensor.loading_door_held_open
            name: Held open
          - type: tile
            entity: cover.roller_door
            name: { type: entity }
            grid_options: { columns: 12 }
            features_position: inline
            features:
              - type: cover-open-close
          - type: tile
            entity: binary_sensor.loading_bay_motion
            name: { type: entity }
          - type: tile
            entity: switch.beacon
            name: { type: entity }
            tap_action: { action: toggle }
            icon: mdi:alarm-light
      - type: grid
        cards:
          - type: heading
            heading: Plant room
            icon: mdi:pump
          - type: tile
            entity: binary_sensor.leak
            name: { type: entity }
          - type: tile
            entity: binary_sensor.pump_fault
            name: { type: entity }
          - type: tile
            entity: switch.plant_room_fan
            name: { type: entity }
            tap_action: { action: toggle }
            icon: mdi:fan
