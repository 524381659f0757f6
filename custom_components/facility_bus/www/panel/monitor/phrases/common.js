// The phrases that several decoders share, in English, German and Chinese.

/** @type {import("../types.js").PhraseTable} */
export const COMMON = {
  on: ["on", "ein", "開"],
  off: ["off", "aus", "關"],
  none: ["none", "keine", "無"],
  unknown: ["unknown command", "unbekannter Befehl", "不明的指令"],
  more: ["and {count} more", "und {count} weitere", "另有 {count} 項"],
  is: ["{point} {value}", "{point} {value}", "{point} {value}"],
  equals: ["{point} = {value}", "{point} = {value}", "{point} = {value}"],
  read: ["read {what}", "{what} lesen", "讀取 {what}"],
  set: ["set {what}", "{what} einstellen", "設定{what}"],
  percent: ["at {value} %", "auf {value} %", "為 {value}%"],
  seconds: ["{value} s", "{value} s", "{value} 秒"],
  relay: ["relay {number}", "Relais {number}", "繼電器 {number}"],
  input: ["input {number}", "Eingang {number}", "輸入 {number}"],
  version: ["version", "Version", "版本"],
  model: ["model", "Modell", "型號"],
  link_opened: ["connection opened", "Verbindung geöffnet", "已建立連線"],
  link_lost: ["connection lost", "Verbindung verloren", "連線中斷"],
  link_failed: ["no connection: {cause}", "keine Verbindung: {cause}", "無法連線：{cause}"],
  modbus: [
    "function {function}, address {address}, count {count}",
    "Funktion {function}, Adresse {address}, Anzahl {count}",
    "功能碼 {function}，位址 {address}，數量 {count}",
  ],
  modbus_exception: ["Modbus exception {code}", "Modbus-Ausnahme {code}", "Modbus 例外碼 {code}"],
};
