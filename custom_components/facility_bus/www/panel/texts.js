// The texts of the panel's shell.

import { inThreeLanguages } from "../shared/texts.js";

export const textsFor = inThreeLanguages(
  {
    tabs: {
      points: "Points",
      "walk-test": "Walk test",
      monitor: "Monitor",
      blueprints: "Blueprints",
    },
    notLoaded: "This tab could not be loaded. Reload the page.",
  },
  {
    tabs: {
      points: "Datenpunkte",
      "walk-test": "Gehtest",
      monitor: "Monitor",
      blueprints: "Blueprints",
    },
    notLoaded: "Dieser Reiter konnte nicht geladen werden. Lade die Seite neu.",
  },
  {
    tabs: { points: "點位", "walk-test": "巡檢測試", monitor: "監看", blueprints: "藍圖" },
    notLoaded: "無法載入此分頁。請重新整理頁面。",
  },
);
