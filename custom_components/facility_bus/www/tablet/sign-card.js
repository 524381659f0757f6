// A sign's preview, the messages that it holds, and a box to send one.

import { element } from "../shared/dom.js";
import { css } from "../shared/styles.js";
import { BaseCard, icon, iconButton, valueIn } from "./base-card.js";

/** @import { Hass } from "../shared/types.js" */
/** @import { CardConfig, Sign, SignMessage } from "./types.js" */

const COLORS = /** @type {const} */ (["red", "amber", "yellow", "green"]);
const SECONDS = [60, 600, 3600, 8 * 3600];
const UNITS = /** @type {const} */ ([
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
]);

const STYLES = css`
  ha-card { gap: 8px; }
  h2 { font-size: 1em; }
  img { display: block; width: 100%; border-radius: 8px; }
  li { display: flex; align-items: center; gap: 8px; min-height: 44px; }
  li small { display: block; }
  .text {
    display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden;
  }
  form input { width: 0; }
  form select { flex: 1 1 40%; }
  form .primary { padding: 0; }
  form { display: grid; gap: 8px; }
`;

export class Card extends BaseCard {
  /** @type {Sign | undefined} */
  #sign;
  /** When `#sign` came, on a clock that nobody sets. */
  #received = 0;
  #form = { message: "", color: "", seconds: "" };
  #isSending = false;

  /** @param {CardConfig} config */
  constructor(config) {
    super(config, STYLES);
  }

  start() {
    if (!this.config.entity) return [];
    const command = { type: "facility_bus/sign/subscribe", entity_id: this.config.entity };
    const stop = this.follow(command, (/** @type {Sign} */ sign) => {
      this.#sign = sign;
      this.#received = performance.now();
    });
    const timer = setInterval(() => {
      if (this.#sign?.messages.some((message) => message.is_counting)) this.redraw();
    }, 1000);
    return [stop, () => clearInterval(timer)];
  }

  /** @param {Hass} old */
  dependsOnChange(old) {
    const ids = [this.config.entity ?? "", this.#sign?.preview ?? ""];
    return ids.some((id) => old.states[id] !== this.hass.states[id]);
  }

  template() {
    const { entity, title } = this.config;
    if (!entity) return this.frame(element("p", { class: "notice" }, this.texts.chooseSign));
    const state = this.hass.states[entity];
    const isDown = state?.state === "unavailable";
    const isReady = this.isOnline && !isDown;
    return this.frame(
      element("h2", {}, title || String(state?.attributes.friendly_name ?? entity)),
      this.#preview(String(state?.attributes.text ?? "")),
      isDown && element("p", { class: "notice" }, this.texts.signDown),
      !!this.#sign?.messages.length &&
        element(
          "ul",
          {},
          this.#sign.messages.map((message) => this.#message(message, isReady)),
        ),
      this.#sign?.can_control && this.#box(isReady),
      this.notices(),
    );
  }

  /** @param {string} text What it shows. */
  #preview(text) {
    const image = this.hass.states[this.#sign?.preview ?? ""];
    if (!image?.attributes.entity_picture || image.state === "unavailable") return null;
    // The state is when the picture last changed, so a new one is fetched just then.
    const src = `${image.attributes.entity_picture}&state=${encodeURIComponent(image.state)}`;
    return element("img", { src, alt: this.texts.preview(text) });
  }

  /**
   * @param {SignMessage} message
   * @param {boolean} isReady
   */
  #message(message, isReady) {
    const { texts } = this;
    const { key, text, priority, seconds_left: seconds } = message;
    const passed = message.is_counting ? (performance.now() - this.#received) / 1000 : 0;
    const remarks = [
      !message.is_shown && texts.outranked,
      priority !== 0 && texts.priority(priority),
      seconds === null ? texts.untilCleared : texts.timeLeft(this.#period(seconds - passed)),
    ];
    const clear = () =>
      this.act("facility_bus.clear_message", { entity_id: this.config.entity, key });
    // What outranks this card's own messages is likely an alarm.
    const isAlarm = priority > (this.config.priority ?? 0);
    return element(
      "li",
      { key, class: message.is_shown ? null : "secondary" },
      element(
        "div",
        { class: "grow" },
        element("span", { class: "text" }, text.trim() || texts.blank),
        element("small", { class: "secondary" }, remarks.filter(Boolean).join(" · ")),
      ),
      this.#sign?.can_control &&
        iconButton("close", texts.clearMessage(text), {
          disabled: !isReady,
          "@click": isAlarm ? () => this.ask(texts.askClear(text), texts.clear, clear) : clear,
        }),
    );
  }

  /** @param {boolean} isReady */
  #box(isReady) {
    const { texts } = this;
    const hasText = this.#form.message.trim() !== "";
    return element(
      "form",
      { "@submit": (/** @type {Event} */ event) => this.#send(event) },
      element(
        "div",
        { class: "row" },
        element("input", {
          ...this.#field("message", texts.message),
          class: "grow",
          placeholder: texts.message,
          enterkeyhint: "send",
        }),
        element(
          "button",
          {
            class: "primary",
            "aria-label": texts.send,
            disabled: !hasText || !isReady || this.#isSending,
          },
          icon("send"),
        ),
      ),
      hasText &&
        element(
          "div",
          { class: "row" },
          element(
            "select",
            this.#field("color", texts.color),
            element("option", { value: "" }, texts.usualColor),
            COLORS.map((value) => element("option", { value }, texts.colors[value])),
          ),
          element(
            "select",
            this.#field("seconds", texts.duration),
            element("option", { value: "" }, texts.untilCleared),
            SECONDS.map((value) => element("option", { value }, this.#period(value))),
          ),
        ),
    );
  }

  /**
   * Returns the props that tie a control to one of the form's values.
   * @param {"message" | "color" | "seconds"} name
   * @param {string} label
   */
  #field(name, label) {
    /** @param {Event} event */
    const keep = (event) => {
      this.#form[name] = valueIn(event);
      this.redraw();
    };
    return { "aria-label": label, ".value": this.#form[name], "@input": keep };
  }

  /**
   * Words a time in its largest unit, as "10 min".
   * @param {number} seconds
   */
  #period(seconds) {
    const [unit, length] = UNITS.find(([, each]) => seconds >= each) ?? ["second", 1];
    const maximumFractionDigits = length >= 3600 ? 1 : 0;
    const format = new Intl.NumberFormat(this.hass.language, {
      style: "unit",
      unit,
      maximumFractionDigits,
    });
    return format.format(Math.max(0, seconds) / length);
  }

  /** @param {Event} event */
  async #send(event) {
    event.preventDefault();
    const { message, color, seconds } = this.#form;
    this.#isSending = true;
    const wasSent = await this.act("facility_bus.show_message", {
      entity_id: this.config.entity,
      message,
      priority: this.config.priority,
      color: color || undefined,
      duration: seconds ? { seconds: Number(seconds) } : undefined,
    });
    this.#isSending = false;
    if (wasSent && this.#form.message === message) this.#form.message = "";
    this.redraw();
  }
}

customElements.define("facility-bus-sign-body", Card);
