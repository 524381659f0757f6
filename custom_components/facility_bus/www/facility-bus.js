// Every page loads this. It announces the dashboard and the cards, and loads each on demand.

import { inThreeLanguages } from "./shared/texts.js";

/** @import { Hass } from "./shared/types.js" */
/** @import { CardBody, CardConfig, DashboardConfig } from "./tablet/types.js" */

const textsIn = inThreeLanguages(
  {
    title: "Wall tablet",
    dashboard: "A wall tablet with each room's scenes, lights, blinds, doors and signs.",
    pickName: "Facility Bus picks",
    pickDescription: "Start and follow orders, and find a part.",
    signName: "Facility Bus sign",
    signDescription: "See what an LED sign shows, and send it a message.",
    reload: "This card could not be loaded. Reload the page.",
  },
  {
    title: "Wandtablet",
    dashboard: "Ein Wandtablet mit Szenen, Licht, Jalousien, Türen und Laufschriften je Raum.",
    pickName: "Facility Bus Kommissionierung",
    pickDescription: "Aufträge starten und verfolgen, und ein Teil finden.",
    signName: "Facility Bus Laufschrift",
    signDescription: "Sehen, was eine Laufschrift zeigt, und ihr eine Meldung senden.",
    reload: "Diese Karte konnte nicht geladen werden. Lade die Seite neu.",
  },
  {
    title: "壁掛平板",
    dashboard: "壁掛平板，列出各房間的場景、燈光、窗簾、門與字幕機。",
    pickName: "Facility Bus 揀貨",
    pickDescription: "開始並追蹤訂單，以及尋找料件。",
    signName: "Facility Bus 字幕機",
    signDescription: "查看 LED 字幕機的內容，並傳送訊息。",
    reload: "無法載入此卡片。請重新載入頁面。",
  },
);
const texts = () => textsIn(document.documentElement.lang);

const CARDS = /** @type {const} */ ({
  pick: { load: () => import("./tablet/pick-card.js"), columns: "full", size: 8 },
  sign: { load: () => import("./tablet/sign-card.js"), columns: 12, size: 4 },
});

/** @type {(keyof Hass)[]} What the dashboard follows. */
const SOURCES = ["entities", "devices", "areas", "floors", "language", "connected"];

function strategyClass() {
  return class extends HTMLElement {
    /**
     * @param {DashboardConfig} _config
     * @param {Hass} old
     * @param {Hass} hass
     */
    static shouldRegenerate(_config, old, hass) {
      return hass.connected && SOURCES.some((source) => old[source] !== hass[source]);
    }

    /**
     * @param {DashboardConfig} config
     * @param {Hass} hass
     */
    static async generate(config, hass) {
      return (await import("./tablet/dashboard.js")).generate(config, hass);
    }

    static async getConfigElement() {
      return new (await import("./tablet/dashboard-editor.js")).DashboardEditor();
    }

    static getCreateSuggestions() {
      return { title: texts().title, icon: "mdi:tablet-dashboard" };
    }
  };
}

/**
 * Returns a card that loads its body when it is first used.
 * @param {keyof typeof CARDS} kind
 */
function cardClass(kind) {
  const { load, columns, size } = CARDS[kind];
  const loadEditors = () => import("./tablet/card-editors.js");
  /**
   * Any rename or reconnection replaces all cards. So that nothing typed is lost, a card
   * leaves its body here for the next one with the same settings.
   * @type {Map<string, CardBody>}
   */
  const spareBodies = new Map();
  return class extends HTMLElement {
    /** @type {CardConfig} */
    #config = {};
    /** @type {CardBody | undefined} */
    #body;
    /** @type {Hass | undefined} */
    #hass;

    static async getConfigForm() {
      return (await loadEditors()).formOf(kind, document.documentElement.lang);
    }

    /** @param {Hass} hass */
    static async getStubConfig(hass) {
      return (await loadEditors()).firstConfigOf(kind, hass);
    }

    /** @param {Hass} hass */
    set hass(hass) {
      this.#hass = hass;
      if (this.#body) this.#body.hass = hass;
    }

    /** @param {CardConfig} config */
    setConfig(config) {
      this.#config = config;
      this.#body = undefined;
      this.#showBody();
    }

    connectedCallback() {
      this.style.display = "block";
      this.#showBody();
    }

    disconnectedCallback() {
      if (this.#body) spareBodies.set(JSON.stringify(this.#config), this.#body);
      this.#body?.remove();
      this.#body = undefined;
    }

    async #showBody() {
      const module = await load().catch(() => this.replaceChildren(texts().reload));
      if (!module || !this.isConnected || this.#body) return;
      const settings = JSON.stringify(this.#config);
      this.#body = spareBodies.get(settings) ?? new module.Card(this.#config);
      spareBodies.delete(settings);
      if (this.#hass) this.#body.hass = this.#hass;
      this.replaceChildren(this.#body);
    }

    getCardSize() {
      return size;
    }

    getGridOptions() {
      return { columns, rows: "auto", min_columns: 9 };
    }
  };
}

/**
 * Adds to one of the lists in which Home Assistant looks for what it can offer.
 * @param {string} list
 * @param {object} entry
 */
function announce(list, entry) {
  if (!Reflect.has(window, list)) Reflect.set(window, list, []);
  Reflect.get(window, list).push(entry);
}

function defineAll() {
  const strategy = "ll-strategy-dashboard-facility-bus";
  // After an update, an open page can be handed the new version as well.
  if (customElements.get(strategy)) return;
  customElements.define(strategy, strategyClass());
  announce("customStrategies", {
    type: "facility-bus",
    strategyType: "dashboard",
    name: "Facility Bus",
    get description() {
      return texts().dashboard;
    },
  });
  for (const kind of /** @type {const} */ (["pick", "sign"])) {
    const type = `facility-bus-${kind}-card`;
    customElements.define(type, cardClass(kind));
    announce("customCards", {
      type,
      preview: true,
      get name() {
        return texts()[`${kind}Name`];
      },
      get description() {
        return texts()[`${kind}Description`];
      },
    });
  }
}

// Home Assistant replaces the registry of elements as it loads, and earlier ones can get lost.
customElements.whenDefined("home-assistant").then(defineAll);
