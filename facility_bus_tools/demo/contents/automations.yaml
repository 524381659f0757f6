- id: leak_alarm
  alias: Leak alarm on the lobby sign
  use_blueprint:
    path: facility_bus/alarm_on_sign.yaml
    input:
      alarm: binary_sensor.leak
      sign: notify.lobby_sign
      message: Leak in the plant room
- id: forced_door_alarm
  alias: Forced door on the stockroom sign
  use_blueprint:
    path: facility_bus/alarm_on_sign.yaml
    input:
      alarm: binary_sensor.loading_door_forced
      sign: notify.stockroom_sign
      message: Loading door forced
- id: lectern_button
  alias: Lectern button starts the presentation
  use_blueprint:
    path: facility_bus/button_recalls_pattern.yaml
    input:
      button: event.lectern_button
      pattern: scene.presentation
- id: finished_orders
  alias: Announce finished orders
  use_blueprint:
    path: facility_bus/announce_finished_order.yaml
    input:
      pick_list: todo.pick_list
      sign: notify.stockroom_sign
- id: goods_in
  alias: Goods-in scan locates the bin
  use_blueprint:
    path: facility_bus/scan_locates_bin.yaml
    input:
      scanner: event.goods_in_scanner
- id: where_is_it
  alias: Ask where an item is
  use_blueprint:
    path: facility_bus/ask_where_item_is.yaml
    input: {}
- id: pick_by_voice
  alias: Pick by voice
  use_blueprint:
    path: facility_bus/pick_by_voice.yaml
    input: {}
- id: ask_what_is_left
  alias: Ask what is left to pick
  use_blueprint:
    path: facility_bus/ask_what_is_left.yaml
    input: {}
- id: show_on_sign_by_voice
  alias: Show a message by voice
  use_blueprint:
    path: facility_bus/show_on_sign_by_voice.yaml
    input: {}
- id: clear_sign_by_voice
  alias: Clear a sign by voice
  use_blueprint:
    path: facility_bus/clear_sign_by_voice.yaml
    input: {}
