// The phrases of Bestlink signs, in English, German and Chinese.

/** @type {import("../types.js").PhraseTable} */
export const SIGNS = {
  bestlink_sign: [
    "sign {addresses}: {what}",
    "Laufschrift {addresses}: {what}",
    "字幕機 {addresses}：{what}",
  ],
  bestlink_all_signs: ["all signs: {what}", "alle Laufschriften: {what}", "所有字幕機：{what}"],
  bestlink_erase: ["erase all files", "alle Dateien löschen", "清除所有檔案"],
  bestlink_file: [
    "show “{text}” as file {number}",
    "„{text}“ als Datei {number} anzeigen",
    "以檔案 {number} 顯示「{text}」",
  ],
  bestlink_playlist: [
    "playlist {slot} with files {files}",
    "Abspielliste {slot} mit den Dateien {files}",
    "播放清單 {slot}，檔案 {files}",
  ],
  bestlink_schedule: [
    "schedule {slot} from {start} to {end} with files {files}",
    "Zeitplan {slot} von {start} bis {end} mit den Dateien {files}",
    "排程 {slot}，{start} 至 {end}，檔案 {files}",
  ],
  bestlink_repeating_alarm: [
    "sound {count} times, {interval} minutes apart",
    "{count}-mal ertönen, alle {interval} Minuten",
    "響 {count} 次，間隔 {interval} 分鐘",
  ],
  bestlink_time_alarm: ["time alarm {state}", "Zeitalarm {state}", "報時{state}"],
  bestlink_on_at: ["come on daily at {time}", "täglich um {time} einschalten", "每天 {time} 開啟"],
  bestlink_off_at: ["go dark daily at {time}", "täglich um {time} ausschalten", "每天 {time} 關閉"],
  bestlink_clock: ["set the clock to {time}", "Uhr auf {time} stellen", "將時鐘設為 {time}"],
  bestlink_graphic: ["store graphic {number}", "Grafik {number} speichern", "儲存圖形 {number}"],
  bestlink_test: ["test the display", "Display testen", "測試顯示器"],
  bestlink_ignored: [
    "echo or noise, ignored",
    "Echo oder Störung, ignoriert",
    "回音或雜訊，已忽略",
  ],
};
