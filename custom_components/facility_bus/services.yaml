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
