// Each blueprint's title, and what it does.

import { inThreeLanguages } from "../../shared/texts.js";

export const descriptionsFor = inThreeLanguages(
  {
    ask_where_item_is: [
      "Ask where an item is",
      "Answers “where are the M4 screws?” in Assist, and blinks their bin.",
    ],
    pick_by_voice: [
      "Pick by voice",
      "Lights the bin for “pick 3 washers” in Assist, or says why it cannot.",
    ],
    ask_what_is_left: [
      "Ask what is left to pick",
      "Reads out the open picks in Assist.",
    ],
    scan_locates_bin: [
      "Scanned barcode locates its bin",
      "Blinks the bin that has the scanned barcode as one of its names.",
    ],
    announce_finished_order: [
      "Announce a finished order",
      "Shows on a sign that an order is ready, or that it was not picked as asked.",
    ],
    show_on_sign_by_voice: [
      "Show a message by voice",
      "Carries out “show lunch is ready on the lobby sign” in Assist.",
    ],
    clear_sign_by_voice: [
      "Clear a sign by voice",
      "Takes the messages off a sign for “clear the lobby sign”. Alarms stay.",
    ],
    alarm_on_sign: [
      "Alarm on a sign",
      "Shows an alarm while an input is on, and takes it away when the input clears.",
    ],
    button_recalls_pattern: [
      "Push button recalls a pattern",
      "Activates a pattern, or any other scene, when a push button is pressed.",
    ],
    lights_off_after_hours: [
      "Lights off after hours",
      "Warns at closing time, waits, and turns the lights off. A press can buy a room time.",
    ],
  },
  {
    ask_where_item_is: [
      "Fragen, wo ein Teil liegt",
      "Beantwortet „Wo sind die M4 Schrauben?“ in Assist und lässt ihr Fach blinken.",
    ],
    pick_by_voice: [
      "Entnehmen per Sprache",
      "Lässt das Fach für eine gesprochene Entnahme leuchten oder sagt, warum es nicht geht.",
    ],
    ask_what_is_left: [
      "Fragen, was noch offen ist",
      "Liest in Assist die offenen Positionen vor.",
    ],
    scan_locates_bin: [
      "Barcode findet sein Fach",
      "Lässt das Fach blinken, das den gescannten Barcode als einen seiner Namen trägt.",
    ],
    announce_finished_order: [
      "Fertigen Auftrag melden",
      "Zeigt auf einer Laufschrift, dass ein Auftrag fertig oder unvollständig ist.",
    ],
    show_on_sign_by_voice: [
      "Meldung per Sprache zeigen",
      "Zeigt auf einer Laufschrift, was du Assist diktierst.",
    ],
    clear_sign_by_voice: [
      "Laufschrift per Sprache leeren",
      "Nimmt auf Zuruf die Meldungen von einer Laufschrift. Alarme bleiben.",
    ],
    alarm_on_sign: [
      "Alarm auf einer Laufschrift",
      "Zeigt einen Alarm, solange ein Eingang ein ist, und nimmt ihn danach weg.",
    ],
    button_recalls_pattern: [
      "Taster ruft Lichtszene auf",
      "Aktiviert eine Lichtszene oder eine andere Szene, wenn ein Taster gedrückt wird.",
    ],
    lights_off_after_hours: [
      "Licht aus nach Feierabend",
      "Warnt, wartet und schaltet dann das Licht aus. Ein Tastendruck verschafft Aufschub.",
    ],
  },
  {
    ask_where_item_is: [
      "詢問物品位置",
      "在 Assist 中回答「M4 螺絲在哪裡？」，並讓儲位閃爍。",
    ],
    pick_by_voice: [
      "語音揀貨",
      "對 Assist 說出品項與數量即可點亮儲位，無法執行時會說明原因。",
    ],
    ask_what_is_left: [
      "詢問待揀項目",
      "在 Assist 中唸出尚未揀取的項目。",
    ],
    scan_locates_bin: [
      "掃描條碼找儲位",
      "讓以該條碼為名稱的儲位閃爍。",
    ],
    announce_finished_order: [
      "公告完成的訂單",
      "在字幕機上顯示訂單已完成，或未依要求揀齊。",
    ],
    show_on_sign_by_voice: [
      "語音顯示訊息",
      "將你對 Assist 說的訊息顯示在字幕機上。",
    ],
    clear_sign_by_voice: [
      "語音清除字幕機",
      "以語音清除字幕機上的訊息，警報會保留。",
    ],
    alarm_on_sign: [
      "在字幕機顯示警報",
      "輸入開啟時顯示警報，輸入恢復後自動移除。",
    ],
    button_recalls_pattern: [
      "按鈕啟用情境",
      "按下按鈕時啟用情境或其他場景。",
    ],
    lights_off_after_hours: [
      "下班後關燈",
      "下班時先提醒，稍候再關燈。按下牆上開關可延長該房間的時間。",
    ],
  },
);
