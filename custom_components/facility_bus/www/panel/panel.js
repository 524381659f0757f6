// The panel in the sidebar: a header, and the tab that the address names.

import { BaseElement } from "../shared/base-element.js";
import { element } from "../shared/dom.js";
import { css } from "../shared/styles.js";
import { textsFor } from "./texts.js";

/** Each tab is loaded when it is first chosen, and is on the page only while it is. */
const TABS = /** @type {const} */ ([
  { path: "points", icon: "mdi:format-list-bulleted", module: "./points/points-tab.js" },
  { path: "walk-test", icon: "mdi:walk", module: "./walk-test/walk-test-tab.js" },
  { path: "monitor", icon: "mdi:pulse", module: "./monitor/monitor-tab.js" },
  { path: "blueprints", icon: "mdi:file-tree", module: "./blueprints/blueprints-tab.js" },
]);

/** @typedef {(typeof TABS)[number]} Tab */

const STYLES = css`
  :host {
    display: flex; flex-direction: column; background: var(--primary-background-color);
    height: calc(100dvh - var(--safe-area-inset-top, 0px) - var(--safe-area-inset-bottom, 0px));
  }
  header {
    display: flex; flex: none; align-items: center; gap: 12px; padding: 0 12px;
    height: var(--header-height, 56px); border-bottom: 1px solid var(--divider-color);
    background: var(--app-header-background-color); color: var(--app-header-text-color);
  }
  h1 { margin: 0 20px 0 0; font-size: 20px; font-weight: 400; white-space: nowrap; }
  nav { display: flex; align-self: stretch; }
  a {
    display: flex; align-items: center; justify-content: center; gap: 8px; padding: 0 16px;
    border-bottom: 2px solid transparent; outline-offset: -4px !important;
    color: inherit; text-decoration: none; white-space: nowrap;
  }
  a[aria-current] { border-color: currentColor; color: var(--primary-color); }
  main { flex: 1; min-height: 0; overflow: auto; }
  main > :not(p) { height: 100%; }
  main > p { margin: 16px; }

  @media (max-width: 720px) {
    header { gap: 0; padding: 0 4px; }
    h1 { position: absolute; clip-path: inset(50%); }
    nav { flex: 1; }
    a { flex: 1; flex-direction: column; gap: 0; padding: 0 4px; font-size: 12px; }
  }
`;

class Panel extends BaseElement {
  #route = { prefix: "/facility-bus", path: "" };
  #isNarrow = false;
  /** @type {Map<Tab, "loading" | "loaded" | "failed">} */
  #modules = new Map();

  constructor() {
    super(STYLES);
  }

  /** @param {{prefix: string, path: string}} route */
  set route(route) {
    this.#route = route;
    this.redraw();
  }

  /** @param {boolean} isNarrow */
  set narrow(isNarrow) {
    this.#isNarrow = isNarrow;
    this.redraw();
  }

  /** The tab needs every `hass`. */
  dependsOnChange() {
    return true;
  }

  template() {
    const chosen = TABS.find((tab) => tab.path === this.#route.path.split("/")[1]) ?? TABS[0];
    if (!this.#modules.has(chosen)) this.#load(chosen);
    return [
      element(
        "header",
        {},
        element("ha-menu-button", { ".hass": this.hass, ".narrow": this.#isNarrow }),
        element("h1", {}, "Facility Bus"),
        element("nav", {}, TABS.map((tab) => this.#link(tab, tab === chosen))),
      ),
      element("main", {}, this.#content(chosen)),
    ];
  }

  /**
   * Home Assistant follows the link without a new page, and sets `route`.
   * @param {Tab} tab
   * @param {boolean} isChosen
   */
  #link(tab, isChosen) {
    return element(
      "a",
      { href: `${this.#route.prefix}/${tab.path}`, "aria-current": isChosen && "page" },
      element("ha-icon", { icon: tab.icon }),
      textsFor(this.hass.language).tabs[tab.path],
    );
  }

  /** @param {Tab} tab */
  #content(tab) {
    const module = this.#modules.get(tab);
    if (module === "failed") {
      const { notLoaded } = textsFor(this.hass.language);
      return element("p", { class: "error", role: "alert" }, notLoaded);
    }
    return module === "loaded" && element(`facility-bus-${tab.path}`, { ".hass": this.hass });
  }

  /** @param {Tab} tab */
  async #load(tab) {
    this.#modules.set(tab, "loading");
    try {
      await import(tab.module);
      this.#modules.set(tab, "loaded");
    } catch (error) {
      console.error(error);
      this.#modules.set(tab, "failed");
    }
    this.redraw();
  }
}

customElements.define("facility-bus-panel", Panel);
