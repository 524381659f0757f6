// The texts of the blueprints' tab.

import { inThreeLanguages } from "../../shared/texts.js";

export const textsFor = inThreeLanguages(
  {
    introduction:
      "Install a blueprint, then create an automation from it. " +
      "A file that you have changed is never replaced.",
    cutOff: "No connection to Home Assistant.",
    installAll: "Install all",
    updateAll: "Install and update all",
    automations: (/** @type {number} */ count) =>
      count === 1 ? "1 automation" : `${count} automations`,
    states: {
      missing: "Not installed",
      outdated: "Update available",
      current: "Installed",
      changed: "Changed by you",
    },
    actions: {
      missing: "Install",
      outdated: "Update",
      current: "Create automation",
      changed: "Create automation",
    },
  },
  {
    introduction:
      "Installiere einen Blueprint und erstelle daraus eine Automation. " +
      "Eine Datei, die du geändert hast, wird nie ersetzt.",
    cutOff: "Keine Verbindung zu Home Assistant.",
    installAll: "Alle installieren",
    updateAll: "Alle installieren und aktualisieren",
    automations: (count) => (count === 1 ? "1 Automation" : `${count} Automationen`),
    states: {
      missing: "Nicht installiert",
      outdated: "Update verfügbar",
      current: "Installiert",
      changed: "Von dir geändert",
    },
    actions: {
      missing: "Installieren",
      outdated: "Aktualisieren",
      current: "Automation erstellen",
      changed: "Automation erstellen",
    },
  },
  {
    introduction: "先安裝藍圖，再用它建立自動化。你修改過的檔案絕不會被取代。",
    cutOff: "與 Home Assistant 的連線中斷。",
    installAll: "全部安裝",
    updateAll: "全部安裝並更新",
    automations: (count) => `${count} 個自動化`,
    states: { missing: "未安裝", outdated: "有更新", current: "已安裝", changed: "你已修改" },
    actions: { missing: "安裝", outdated: "更新", current: "建立自動化", changed: "建立自動化" },
  },
);
