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
