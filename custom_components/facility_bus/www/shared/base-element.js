// What the panel's tabs and the cards build on.

import { render } from "./dom.js";
import { SHARED_STYLES } from "./styles.js";

/** @import { Child } from "./dom.js" */
/** @import { Hass } from "./types.js" */

/** Draws itself from `template`, and runs `start` for as long as it is on the page. */
export class BaseElement extends HTMLElement {
  /** @type {Hass | undefined} */
  #hass;
  /** @type {(() => void)[] | undefined} */
  #stops;
  #isDue = false;

  /** @param {...CSSStyleSheet} styles */
  constructor(...styles) {
    super();
    this.root = this.attachShadow({ mode: "open" });
    this.root.adoptedStyleSheets = [SHARED_STYLES, ...styles];
  }

  /** It is there by the time that `start` or `template` is called. */
  get hass() {
    return /** @type {Hass} */ (this.#hass);
  }

  set hass(hass) {
    const old = this.#hass;
    this.#hass = hass;
    this.#startIfReady();
    if (!old || old.language !== hass.language || this.dependsOnChange(old)) this.redraw();
  }

  connectedCallback() {
    this.#startIfReady();
    this.redraw();
  }

  disconnectedCallback() {
    for (const stop of this.#stops ?? []) stop();
    this.#stops = undefined;
  }

  /**
   * Begins subscriptions and timers, and returns what ends them.
   * @returns {(() => void)[]}
   */
  start() {
    return [];
  }

  /**
   * Tells whether it looks different since this `hass`. One comes with every state change.
   * @param {Hass} _old
   */
  dependsOnChange(_old) {
    return false;
  }

  /** @returns {Child[]} */
  template() {
    return [];
  }

  /** Draws once, after all the changes of this moment. */
  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      if (this.#hass) render(this.root, this.template());
    });
  }

  #startIfReady() {
    if (this.#hass && this.isConnected && !this.#stops) this.#stops = this.start();
  }
}
