pulse:
  target:
    entity:
      integration: facility_bus
      domain: switch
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
      domain: switch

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
          options: [slow, fast]
    correctable:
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
        both_arrows:
          selector:
            boolean:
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

start_pick:
  target:
    entity:
      integration: facility_bus
      domain: todo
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
    color:
      selector:
        select:
          translation_key: tag_color
          mode: dropdown
          options: [red, green, amber, blue, magenta, cyan, white]
    indicator:
      selector:
        entity:
          integration: facility_bus
          domain: [select, siren, text]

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
