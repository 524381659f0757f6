// The phrases of the CC500 and the AT1616L, in English, German and Chinese.

/** @type {import("../types.js").PhraseTable} */
export const RELAYS = {
  cc500_output: [
    "module {module} output {channel}",
    "Modul {module} Ausgang {channel}",
    "模組 {module} 輸出 {channel}",
  ],
  cc500_input: [
    "module {module} input {channel}",
    "Modul {module} Eingang {channel}",
    "模組 {module} 輸入 {channel}",
  ],
  cc500_latch: [
    "module {module} latch {channel}",
    "Modul {module} Eingangsspeicher {channel}",
    "模組 {module} 鎖存 {channel}",
  ],
  cc500_group: ["group {channel}", "Gruppe {channel}", "群組 {channel}"],
  cc500_pattern: [
    "flag of pattern {channel}",
    "Merker der Lichtszene {channel}",
    "情境 {channel} 旗標",
  ],
  cc500_analog_input: [
    "module {module} analog input {channel}",
    "Modul {module} Analogeingang {channel}",
    "模組 {module} 類比輸入 {channel}",
  ],
  cc500_analog_output: [
    "module {module} analog output {channel}",
    "Modul {module} Analogausgang {channel}",
    "模組 {module} 類比輸出 {channel}",
  ],
  cc500_upper_limit: [
    "module {module} upper limit {channel}",
    "Modul {module} Obergrenze {channel}",
    "模組 {module} 上限 {channel}",
  ],
  cc500_lower_limit: [
    "module {module} lower limit {channel}",
    "Modul {module} Untergrenze {channel}",
    "模組 {module} 下限 {channel}",
  ],
  cc500_authorized: [
    "module {module} authorization of output {channel}",
    "Modul {module} Freigabe von Ausgang {channel}",
    "模組 {module} 輸出 {channel} 授權",
  ],
  cc500_executed: [
    "execution flag of group {channel}",
    "Ausführungsmerker der Gruppe {channel}",
    "群組 {channel} 執行旗標",
  ],
  cc500_alive: [
    "module {module} is present",
    "Modul {module} ist erreichbar",
    "模組 {module} 在線",
  ],
  cc500_dead: ["module {module} is gone", "Modul {module} fehlt", "模組 {module} 離線"],
  cc500_activate: [
    "activate pattern {channel}",
    "Lichtszene {channel} aufrufen",
    "啟用情境 {channel}",
  ],
  cc500_pulse: ["pulse {point}", "Impuls an {point}", "{point} 送出脈衝"],
  cc500_clear: ["clear {point}", "{point} löschen", "清除{point}"],
  cc500_authorize_group: [
    "authorize group {channel}",
    "Gruppe {channel} freigeben",
    "授權群組 {channel}",
  ],
  cc500_all_output: ["outputs", "Ausgänge", "輸出"],
  cc500_all_input: ["inputs", "Eingänge", "輸入"],
  cc500_all_latch: ["latches", "Eingangsspeicher", "鎖存"],
  cc500_all_group: ["groups", "Gruppen", "群組"],
  cc500_all_pattern: ["pattern flags", "Szenenmerker", "情境旗標"],
  cc500_all_alive: ["list of modules", "Modulliste", "模組清單"],
  cc500_all_analog_input: ["analog inputs", "Analogeingänge", "類比輸入"],
  cc500_all_analog_output: ["analog outputs", "Analogausgänge", "類比輸出"],
  cc500_all_upper_limit: ["upper limits", "Obergrenzen", "上限"],
  cc500_all_lower_limit: ["lower limits", "Untergrenzen", "下限"],
  cc500_all_authorized: ["authorizations", "Freigaben", "授權"],
  cc500_all_executed: ["execution flags", "Ausführungsmerker", "執行旗標"],
  at1616l_board: [
    "board {address}: {what}",
    "Karte {address}: {what}",
    "繼電器板 {address}：{what}",
  ],
  at1616l_status: ["relays and inputs", "Relais und Eingänge", "繼電器與輸入"],
  at1616l_left_inputs: [
    "closed inputs of 1 to 8",
    "geschlossene Eingänge von 1 bis 8",
    "1 至 8 中閉合的輸入",
  ],
  at1616l_inputs: ["closed inputs", "geschlossene Eingänge", "閉合的輸入"],
  at1616l_jumpers: ["installed jumpers", "gesteckte Jumper", "已插上的跳線"],
  at1616l_time_base: ["time base", "Zeitbasis", "時基"],
  at1616l_register: ["register {number}", "Register {number}", "暫存器 {number}"],
  at1616l_counts: ["on for {count} counts", "ein für {count} Takte", "開啟 {count} 個計數"],
  at1616l_port: [
    "of relays {first} to {last}, on: {on}",
    "von Relais {first} bis {last} ein: {on}",
    "繼電器 {first} 至 {last} 中開啟：{on}",
  ],
};
