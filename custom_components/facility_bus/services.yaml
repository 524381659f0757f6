set_tag_mode:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select
  fields:
    confirm_key:
      selector:
        boolean:
    shortage_key:
      selector:
        boolean:
    correction_keys:
      selector:
        boolean:
    key_codes:
      selector:
        boolean:
    timeout_display:
      selector:
        boolean:
    address_keys:
      selector:
        boolean:
    redisplay:
      selector:
        boolean:
    stock_mode:
      selector:
        boolean:
    quick_count:
      selector:
        boolean:
    completion_mark:
      selector:
        boolean:
    self_test:
      selector:
        boolean:
    cycle_edit:
      selector:
        boolean:

store_tag_mode:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select
  fields:
    confirm_key:
      selector:
        boolean:
    shortage_key:
      selector:
        boolean:
    correction_keys:
      selector:
        boolean:
    key_codes:
      selector:
        boolean:
    timeout_display:
      selector:
        boolean:
    address_keys:
      selector:
        boolean:
    redisplay:
      selector:
        boolean:
    color:
      selector:
        select:
          translation_key: ablepick_color
          options:
          - red
          - green
          - amber
          - blue
          - magenta
          - cyan

lock_tag_keys:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select
  fields:
    confirm:
      selector:
        boolean:
    shortage:
      selector:
        boolean:

set_tag_counting:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select
  fields:
    counting_digits:
      selector:
        number:
          min: 1
          max: 6
          mode: box
    counting_places:
      selector:
        select:
          multiple: true
          options:
          - '1'
          - '2'
          - '3'
          - '4'
          - '5'
    key_delay:
      selector:
        number:
          min: 0
          max: 15
          mode: box

press_tag:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select
  fields:
    key:
      default: confirm
      selector:
        select:
          translation_key: ablepick_key
          options:
          - confirm
          - shortage

read_tag:
  target:
    entity:
      integration: facility_bus
      domain:
      - text
      - select

send_to_port:
  target:
    entity:
      integration: facility_bus
      domain: event
  fields:
    text:
      required: true
      example: HELLO123
      selector:
        text:
    line_end:
      selector:
        select:
          translation_key: ablepick_line_end
          options:
          - none
          - cr
          - lf
          - crlf

configure_port:
  target:
    entity:
      integration: facility_bus
      domain: event
  fields:
    block_interval:
      selector:
        number:
          min: 2
          max: 255
          mode: box
          unit_of_measurement: ms
    flow_control:
      selector:
        boolean:

report_inputs:
  target:
    entity:
      integration: facility_bus
      domain: binary_sensor
  fields:
    enabled:
      required: true
      example: true
      selector:
        boolean:

set_tag_address:
  target:
    entity:
      integration: facility_bus
      domain: todo
  fields:
    address:
      required: true
      example: 1
      selector:
        number:
          min: 1
          max: 250
          mode: box
    new_address:
      required: true
      example: 12
      selector:
        number:
          min: 1
          max: 250
          mode: box

assign_tag_address:
  target:
    entity:
      integration: facility_bus
      domain: todo
  fields:
    new_address:
      required: true
      example: 12
      selector:
        number:
          min: 1
          max: 200
          mode: box
    duration:
      selector:
        duration:

find_tag:
  target:
    entity:
      integration: facility_bus
      domain: todo
  fields:
    duration:
      selector:
        duration:

pulse:
  target:
    entity:
      integration: facility_bus
      domain:
        - light
        - switch
  fields:
    duration:
      required: true
      example: "00:00:03"
      selector:
        duration:
          enable_millisecond: true

read_timer:
  target:
    entity:
      integration: facility_bus
      domain:
        - button
        - cover
        - light
        - lock
        - switch

hold_open:
  target:
    entity:
      integration: facility_bus
      domain: lock
  fields:
    until:
      example: "18:00:00"
      selector:
        time:
    duration:
      example: "02:00:00"
      selector:
        duration:

show_message:
  target: &signs
    entity:
      integration: facility_bus
      domain: notify
  fields:
    message: &sign_message_field
      example: Dock 2 is open
      selector:
        text:
    color: &sign_color_field
      selector: &sign_color
        select:
          translation_key: bestlink_color
          mode: dropdown
          options:
            - red
            - dim_red
            - dim_amber
            - amber
            - dim_yellow
            - yellow
            - dim_green
            - green
            - dim_layer_mix
            - layer_mix
            - vertical_mix
            - sawtooth_mix
            - green_on_red
            - red_on_green
            - amber_on_red
            - yellow_on_green
    mode: &sign_mode_field
      selector: &sign_mode
        select:
          translation_key: bestlink_mode
          mode: dropdown
          options:
            - cyclic
            - immediate
            - open_from_right
            - open_from_left
            - open_from_center
            - open_to_center
            - cover_from_center
            - cover_from_right
            - cover_from_left
            - cover_to_center
            - scroll_up
            - scroll_down
            - interlace_to_center
            - interlace_cover
            - cover_up
            - cover_down
            - scan_line
            - explode
            - pac_man
            - fall_and_stack
            - shoot
            - flash
            - random
            - slide_in
            - auto
    key:
      example: dock_door
      selector:
        text:
    priority:
      default: 0
      selector:
        number:
          min: -1000000
          max: 1000000
          mode: box
    duration:
      selector:
        duration:
          enable_day: true
    font: &sign_font_field
      selector: &sign_font
        select:
          translation_key: bestlink_font
          mode: dropdown
          options:
            - 5x6
            - 5x11
            - 7x6
            - 7x11
            - 7x9
            - 7x17
            - small
    speed: &sign_speed_field
      selector: &sign_speed
        select:
          translation_key: bestlink_speed
          mode: dropdown
          options:
            - '1'
            - '2'
            - '3'
            - '4'
            - '5'
            - '6'
            - '7'
            - '8'
    pause: &sign_pause_field
      selector: &sign_pause
        select:
          translation_key: bestlink_pause
          mode: dropdown
          options:
            - '2'
            - '3'
            - '4'
            - '6'
            - '10'
            - '20'
            - '30'
            - '60'
    beep: &sign_beep_field
      selector: &sign_beep
        select:
          translation_key: bestlink_beep
          mode: dropdown
          options:
            - three
            - burst
            - one
    frames: &sign_frames_field
      example: '[{"mode": "scroll_up", "parts": [{"symbol": "sunny"}, {"text": " 21°C", "color": "green"}]}]'
      selector:
        object:
          multiple: true
          label_field: mode
          translation_key: bestlink_frames
          fields:
            parts:
              label: Parts
              required: true
              selector:
                object:
                  multiple: true
                  translation_key: bestlink_parts
                  fields:
                    text:
                      label: Text
                      selector:
                        text:
                    symbol:
                      label: Symbol
                      selector:
                        select:
                          translation_key: bestlink_symbol
                          mode: dropdown
                          options:
                            - sunny
                            - cloudy
                            - rainy
                            - clock
                            - phone
                            - glasses
                            - faucet
                            - rocket
                            - alien
                            - key
                            - sweater
                            - helicopter
                            - car
                            - tank
                            - house
                            - teapot
                            - trees
                            - duck
                            - motorcycle
                            - bike
                            - crown
                            - hearts
                            - arrow_right
                            - arrow_left
                            - arrow_down_left
                            - arrow_up_left
                            - mug
                            - chair
                            - shoe
                            - cocktail
                    animation:
                      label: Animation
                      selector:
                        select:
                          translation_key: bestlink_animation
                          mode: dropdown
                          options:
                            - christmas
                            - new_year
                            - july_4
                            - easter
                            - halloween
                            - dont_drink_and_drive
                            - no_smoking
                            - welcome
                    graphic:
                      label: Graphic
                      selector:
                        select:
                          translation_key: bestlink_graphic
                          mode: dropdown
                          options:
                            - custom_1
                            - custom_2
                            - custom_3
                            - custom_4
                            - custom_5
                            - custom_6
                            - custom_7
                            - custom_8
                            - city
                            - cars
                            - teapot
                            - telephone
                            - nature
                            - ship
                            - swim
                            - cat
                    clock:
                      label: Clock
                      selector:
                        boolean:
                    date:
                      label: Date
                      selector:
                        boolean:
                    color:
                      label: Colour
                      selector: *sign_color
                    font:
                      label: Font
                      selector: *sign_font
            mode:
              label: Mode
              selector: *sign_mode
            color:
              label: Colour
              selector: *sign_color
            font:
              label: Font
              selector: *sign_font
            speed:
              label: Speed
              selector: *sign_speed
            pause:
              label: Pause
              selector: *sign_pause
            beep:
              label: Beep
              selector: *sign_beep

clear_message:
  target: *signs
  fields:
    key:
      example: dock_door
      selector:
        text:

store_file:
  target: *signs
  fields:
    file:
      required: true
      selector:
        number:
          min: 1
          max: 99
          mode: box
    message: *sign_message_field
    color: *sign_color_field
    mode: *sign_mode_field
    font: *sign_font_field
    speed: *sign_speed_field
    pause: *sign_pause_field
    beep: *sign_beep_field
    frames: *sign_frames_field

set_playlist:
  target: *signs
  fields:
    slot: &sign_slot
      required: true
      selector:
        number:
          min: 0
          max: 9
          mode: box
    files: &sign_files
      required: true
      example: 1, 2, 3
      selector:
        text:

set_schedule:
  target: *signs
  fields:
    slot: *sign_slot
    files: *sign_files
    weekdays:
      selector:
        select:
          translation_key: bestlink_weekdays
          mode: dropdown
          multiple: true
          options:
            - mon
            - tue
            - wed
            - thu
            - fri
            - sat
            - sun
    start:
      required: true
      selector:
        time:
    end:
      required: true
      selector:
        time:

clear_schedule:
  target: *signs
  fields:
    slot:
      required: true
      selector:
        number:
          min: 0
          max: 9
          mode: box

store_graphic:
  target: *signs
  fields:
    number:
      required: true
      selector:
        number:
          min: 1
          max: 8
          mode: box
    media:
      selector:
        media:
          accept:
            - image/*
    path:
      example: /media/logo.png
      selector:
        text:

set_on_off_times:
  target: *signs
  fields:
    on_time:
      required: true
      selector:
        time:
    off_time:
      required: true
      selector:
        time:

set_repeating_alarm:
  target: *signs
  fields:
    count:
      required: true
      selector:
        number:
          min: 0
          max: 255
          mode: box
    interval:
      default: 1
      selector:
        number:
          min: 0
          max: 255
          mode: box
          unit_of_measurement: min

set_time_alarm:
  target: *signs
  fields:
    enabled:
      required: true
      selector:
        boolean:

erase_sign:
  target: *signs

authorize:
  target:
    entity:
      integration: facility_bus
      domain:
        - light
        - switch

clear_latch:
  target:
    entity:
      integration: facility_bus
      domain: binary_sensor

query_tag:
  target:
    entity:
      integration: facility_bus
      domain: text

display_all:
  target:
    entity:
      integration: facility_bus
      domain: todo
  fields:
    text:
      example: "--"
      selector:
        text:
    color:
      selector:
        select:
          translation_key: tag_color
          mode: dropdown
          options: [red, green, amber, blue, magenta, cyan, white, "off"]
    blink:
      selector:
        boolean:
    duration:
      selector:
        duration:

display:
  target:
    entity:
      integration: facility_bus
      domain: [text, select]
  fields:
    text:
      example: "A-12"
      selector:
        text:
    quantity:
      example: 3
      selector:
        number:
          min: 0
          mode: box
    color:
      selector:
        select:
          translation_key: tag_color
          mode: dropdown
          options: [red, green, amber, blue, magenta, cyan, white, "off"]
    blink:
      selector:
        boolean:
    arrow:
      selector:
        select:
          translation_key: tag_arrow
          mode: dropdown
          options: [up, down, left, right]
    duration:
      selector:
        duration:
    blink_lamp:
      selector:
        boolean:
    blink_rate:
      selector:
        select:
          translation_key: tag_blink_rate
          options: [very_slow, slow, fast]
    both_arrows:
      selector:
        boolean:
    correctable:
      selector:
        boolean:
    ablepick:
      collapsed: true
      fields:
        windows:
          selector:
            text:
              multiple: true
        queue:
          selector:
            boolean:
        blink_digits:
          selector:
            select:
              multiple: true
              options:
              - '1'
              - '2'
              - '3'
              - '4'
              - '5'
              - '6'
        blink_dim:
          selector:
            boolean:
        key_mode:
          selector:
            select:
              translation_key: ablepick_key_mode
              options:
              - sequential
              - on_demand
              - demo
        lit_keys:
          selector:
            select:
              translation_key: ablepick_lit_keys
              options:
              - red
              - green
              - blue
              - amber
              multiple: true
        swap_time:
          selector:
            select:
              translation_key: ablepick_swap_time
              options:
              - half_second
              - one_second
              - two_seconds
              - four_seconds
        allow_more:
          selector:
            boolean:
    mipick:
      collapsed: true
      fields:
        alternate_text:
          example: "PC"
          selector:
            text:
        cycle_time:
          selector:
            select:
              options: ["2", "1.5", "1.1", "0.8"]
        value_points:
          selector:
            select:
              translation_key: mipick_value_points
              options: [left, right, both]
        leading_zeros:
          selector:
            boolean:
        top_led:
          selector:
            select:
              translation_key: mipick_rate
              options: [steady, slow, fast]
        display_blink:
          selector:
            select:
              translation_key: mipick_rate
              options: [steady, slow, fast]
        display_brightness:
          selector:
            number:
              min: 1
              max: 4
        plus_minus:
          selector:
            select:
              translation_key: mipick_plus_minus
              options: [locked, limited, unlimited]
        report_keys:
          selector:
            boolean:
        auto_clear:
          selector:
            select:
              translation_key: mipick_auto_clear
              options: [all, lamps, display, nothing]

clear_display:
  target:
    entity:
      integration: facility_bus
      domain: [text, select]

set_bin_names:
  target:
    entity:
      integration: facility_bus
      domain: [text, select]
  fields:
    names:
      required: true
      example: '["DIN 912 M4", "4006381333931"]'
      selector:
        text:
          multiple: true

# The list is a field here, since the front end takes a described target for required.
start_pick:
  fields:
    order:
      required: true
      example: "1042"
      selector:
        text:
    lines:
      required: true
      example: '[{"item": "M4 screws", "quantity": 3}]'
      selector:
        object:
          multiple: true
          label_field: item
          description_field: quantity
          translation_key: pick_lines
          fields:
            item:
              required: true
              selector:
                text:
            quantity:
              selector:
                number:
                  min: 1
                  mode: box
            reference:
              selector:
                text:
    color:
      selector:
        select:
          translation_key: tag_color
          mode: dropdown
          options: [red, green, amber, blue, magenta, cyan, white]
    hold:
      selector:
        boolean:
    barcode:
      example: "TOTE-0815"
      selector:
        text:
    allow_unavailable:
      selector:
        boolean:
    request_id:
      example: "wms-20391"
      selector:
        text:
    indicator:
      selector:
        entity:
          integration: facility_bus
          domain: [select, siren, text]
    entity_id: &preferred_list
      selector:
        entity:
          integration: facility_bus
          domain: todo

release_order:
  fields: &one_order
    order:
      required: true
      example: "1042"
      selector:
        text:

cancel_order:
  fields: *one_order

get_orders:
  fields:
    order:
      example: "1042"
      selector:
        text:
    status:
      selector:
        select:
          translation_key: order_status
          multiple: true
          options: [held, open, finished, cancelled]
    since:
      selector:
        datetime:

add_pick:
  fields:
    text:
      required: true
      example: 3 M4 screws
      selector:
        text:
    entity_id: *preferred_list

get_picks:

run_intent:
  fields:
    intent:
      required: true
      selector:
        select:
          options:
            - FacilityBusLocate
            - FacilityBusAddPick
            - FacilityBusGetPicks
            - FacilityBusShowMessage
            - FacilityBusClearMessage
    slots:
      example: '{"item": "3 washers"}'
      selector:
        object:
    sentence:
      example: pick 3 washers
      selector:
        text:
    language:
      selector:
        language:
    duration:
      selector:
        duration:

locate:
  fields:
    item:
      required: true
      example: M4 screws
      selector:
        text:
    duration:
      selector:
        duration:
    color:
      selector:
        select:
          translation_key: tag_color
          mode: dropdown
          options: [red, green, amber, blue, magenta, cyan, white]
