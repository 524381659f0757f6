// What both cards do: follow a subscription, run actions, ask first, and say what went wrong.

import { BaseElement } from "../shared/base-element.js";
import { causeOf, keepSubscribed } from "../shared/connection.js";
import { element } from "../shared/dom.js";
import { css } from "../shared/styles.js";
import { textsIn } from "./texts.js";

/** @import { Child } from "../shared/dom.js" */
/** @import { Failure, Message } from "../shared/types.js" */
/** @import { CardConfig } from "./types.js" */

const NOTE_MS = 8000;

const STYLES = css`
  ha-card { display: flex; flex-direction: column; gap: 12px; padding: 12px; }
  h2, h3, p, ul { margin: 0; padding: 0; }
  h2 { font-size: 1.15em; font-weight: 500; overflow-wrap: anywhere; }
  li { list-style: none; }
  button, ha-icon { flex: none; }
  .grow { flex: 1; min-width: 0; overflow-wrap: anywhere; }
  .note {
    padding: 12px; border-radius: 8px; overflow-wrap: anywhere;
    background: color-mix(in srgb, var(--success-color) 16%, transparent);
  }
  dialog p { margin-bottom: 24px; font-size: 1.25em; overflow-wrap: anywhere; }
  dialog .row { justify-content: flex-end; }
`;

/** @param {string} name Without "mdi:". */
export function icon(name) {
  return element("ha-icon", { icon: `mdi:${name}` });
}

/**
 * Describes a button that shows only an icon.
 * @param {string} name
 * @param {string} label
 * @param {Record<string, unknown>} props
 */
export function iconButton(name, label, props) {
  const all = { class: "icon", "aria-label": label, title: label, ...props };
  return element("button", all, icon(name));
}

/** @param {Event} event */
export function valueIn(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

export class BaseCard extends BaseElement {
  /** Why the subscription is down. It is empty while that is up. */
  #loss = "";
  #error = "";
  #note = "";
  /** @type {number | undefined} */
  #noteTimer;
  /** @type {{text: string, yes: string, run: () => void} | undefined} */
  #question;

  /**
   * @param {CardConfig} config
   * @param {CSSStyleSheet} styles
   */
  constructor(config, styles) {
    super(STYLES, styles);
    this.config = config;
    // The second half of a double tap would hit whatever has moved under the finger.
    this.root.addEventListener(
      "click",
      (event) => /** @type {UIEvent} */ (event).detail > 1 && event.stopPropagation(),
      { capture: true },
    );
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    this.#question = undefined;
  }

  get texts() {
    return textsIn(this.hass.language);
  }

  get isOnline() {
    return !this.#loss;
  }

  /**
   * Subscribes, draws after each message, and returns what ends that.
   * @template T
   * @param {Message} message
   * @param {(update: T) => void} onUpdate
   */
  follow(message, onUpdate) {
    return keepSubscribed(
      this.hass.connection,
      message,
      (/** @type {T} */ update) => {
        this.#loss = "";
        if (this.#error === this.texts.offline) this.#error = "";
        onUpdate(update);
        this.redraw();
      },
      async (failure) => {
        this.#loss = await this.explain(failure);
        this.redraw();
      },
    );
  }

  /**
   * Runs an action, and tells whether it worked. If not, the card says why.
   * @param {string} action
   * @param {Record<string, unknown>} data
   */
  async act(action, data) {
    try {
      await this.call(action, data);
      return true;
    } catch (failure) {
      await this.complain(failure);
      return false;
    }
  }

  /**
   * Runs an action, and leaves a failure to the caller.
   * @param {string} action
   * @param {Record<string, unknown>} data
   */
  call(action, data) {
    this.say("");
    const [domain, service] = action.split(".");
    return this.hass.callWS({ type: "call_service", domain, service, service_data: data });
  }

  /** @param {unknown} failure */
  async explain(failure) {
    const { code, message } = /** @type {Failure} */ (failure ?? {});
    if (code === "unauthorized" || message === "Unauthorized") return this.texts.forbidden;
    // While Home Assistant starts, it does not know our commands yet.
    if (!message || code === "unknown_command") return this.texts.offline;
    return causeOf(this.hass, failure);
  }

  /** @param {unknown} failure */
  async complain(failure) {
    this.#error = await this.explain(failure);
    this.redraw();
  }

  /**
   * Shows for a while that something has worked.
   * @param {string} note
   */
  say(note) {
    this.#note = note;
    this.#error = "";
    clearTimeout(this.#noteTimer);
    if (note) this.#noteTimer = setTimeout(() => this.#dropNote(), NOTE_MS);
    this.redraw();
  }

  /**
   * Runs something once the user has agreed.
   * @param {string} text
   * @param {string} yes
   * @param {() => void} run
   */
  ask(text, yes, run) {
    this.#question = { text, yes, run };
    this.redraw();
    queueMicrotask(() => this.root.querySelector("dialog")?.showModal());
  }

  /** Describes what the card has to say. */
  notices() {
    const error = this.#error !== this.#loss && this.#error;
    return [
      this.#loss && element("p", { key: "loss", class: "notice", role: "alert" }, this.#loss),
      error && element("p", { key: "error", class: "error", role: "alert" }, error),
      this.#note && element("p", { key: "note", class: "note", role: "status" }, this.#note),
    ].filter(Boolean);
  }

  /** @param {...Child} children */
  frame(...children) {
    return [element("ha-card", {}, ...children), this.#dialog()];
  }

  #dropNote() {
    this.#note = "";
    this.redraw();
  }

  #dialog() {
    if (!this.#question) return null;
    const { text, yes, run } = this.#question;
    const close = () => {
      this.root.querySelector("dialog")?.close();
      this.#question = undefined;
      this.redraw();
    };
    const agree = () => {
      close();
      run();
    };
    return element(
      "dialog",
      { "aria-label": text, "@cancel": close },
      element("p", {}, text),
      element(
        "div",
        { class: "row" },
        element("button", { "@click": close }, this.texts.back),
        element("button", { class: "danger", "@click": agree }, yes),
      ),
    );
  }
}
