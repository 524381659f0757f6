order_finished:
  fields:
    outcome:
      required: true
      default: any
      selector:
        select:
          translation_key: order_outcome
          options: [any, complete, incomplete]

shortage:
  fields:
    unfilled_only:
      required: true
      default: false
      selector:
        boolean:
