// The tab that installs the integration's blueprints.

import { BaseElement } from "../../shared/base-element.js";
import { causeOf, keepSubscribed } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import { descriptionsFor } from "./descriptions.js";
import { textsFor } from "./texts.js";

/**
 * @typedef {object} Blueprint
 * @property {keyof typeof ICONS} name
 * @property {"missing" | "outdated" | "current" | "changed"} state
 * @property {number} automations
 */

/** In the order in which they are shown. */
const ICONS = {
  ask_where_item_is: "mdi:map-marker-question-outline",
  pick_by_voice: "mdi:microphone-outline",
  ask_what_is_left: "mdi:clipboard-list-outline",
  scan_locates_bin: "mdi:barcode-scan",
  announce_finished_order: "mdi:package-variant-closed-check",
  show_on_sign_by_voice: "mdi:message-text-outline",
  clear_sign_by_voice: "mdi:message-off-outline",
  alarm_on_sign: "mdi:alarm-light-outline",
  button_recalls_pattern: "mdi:gesture-tap-button",
  lights_off_after_hours: "mdi:lightbulb-night-outline",
};
const ORDER = Object.keys(ICONS);

const STYLES = css`
  .page { display: grid; gap: 12px; max-width: 1600px; margin: 0 auto; padding: 16px; }
  header p { flex: 1 1 280px; }
  p, h2 { margin: 0; }
  ul {
    display: grid; gap: 12px; margin: 0; padding: 0; list-style: none;
    grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr));
  }
  li { display: flex; flex-direction: column; gap: 8px; padding: 16px; }
  h2 { display: flex; align-items: center; gap: 12px; font-size: 16px; font-weight: 500; }
  h2 ha-icon { flex: none; color: var(--primary-color); }
  footer { margin-top: auto; padding-top: 4px; }
  .state { display: flex; flex: 1 1 100px; align-items: baseline; gap: 8px; font-size: 13px; }
  .state::before {
    content: ""; flex: none; width: 10px; height: 10px; border-radius: 50%;
    background: var(--disabled-text-color);
  }
  .current::before { background: var(--success-color); }
  .outdated::before { background: var(--warning-color); }
  .changed::before { background: var(--info-color); }
  .error {
    position: sticky; top: 0; border: 1px solid var(--error-color);
    background: var(--card-background-color);
  }

  @media (max-width: 720px) {
    .page { padding: 12px 8px; }
  }
`;

class BlueprintsTab extends BaseElement {
  /** @type {Blueprint[]} */
  #blueprints = [];
  #isCutOff = false;
  #error = "";

  constructor() {
    super(STYLES);
  }

  start() {
    /** @param {{blueprints: Blueprint[]}} listing */
    const take = ({ blueprints }) => {
      this.#blueprints = blueprints.sort(
        (first, second) => ORDER.indexOf(first.name) - ORDER.indexOf(second.name),
      );
      this.#isCutOff = false;
      this.redraw();
    };
    const cutOff = () => {
      this.#isCutOff = true;
      this.redraw();
    };
    const message = { type: "facility_bus/blueprints/subscribe" };
    return [keepSubscribed(this.hass.connection, message, take, cutOff)];
  }

  template() {
    const texts = textsFor(this.hass.language);
    const due = this.#blueprints.filter(isDue);
    return [
      element(
        "div",
        { class: "page" },
        this.#isCutOff && element("p", { key: 1, class: "notice", role: "status" }, texts.cutOff),
        this.#error ? element("p", { key: 2, class: "error", role: "alert" }, this.#error) : null,
        element(
          "header",
          { class: "row" },
          element("p", { class: "secondary" }, texts.introduction),
          element(
            "button",
            {
              class: "primary",
              disabled: due.length === 0 || this.#isCutOff,
              "@click": () => this.#install(due),
            },
            due.some((each) => each.state === "outdated") ? texts.updateAll : texts.installAll,
          ),
        ),
        element("ul", {}, this.#blueprints.map((blueprint) => this.#card(blueprint))),
      ),
    ];
  }

  /** @param {Blueprint} blueprint */
  #card(blueprint) {
    const { name, state, automations } = blueprint;
    const texts = textsFor(this.hass.language);
    const [title, description] = descriptionsFor(this.hass.language)[name];
    // One button for every state, so that it keeps the focus when the state changes.
    const action = texts.actions[state];
    const act = () => (isDue(blueprint) ? this.#install([blueprint]) : this.#create(name, title));
    return element(
      "li",
      { key: name, class: "card" },
      element("h2", {}, element("ha-icon", { icon: ICONS[name] }), title),
      element("p", { class: "secondary" }, description),
      element(
        "footer",
        { class: "row" },
        element(
          "span",
          { class: `state ${state}`, role: "status" },
          texts.states[state],
          automations > 0 && ` · ${texts.automations(automations)}`,
        ),
        element(
          "button",
          {
            class: isDue(blueprint) && "primary",
            "aria-label": `${action}: ${title}`,
            disabled: this.#isCutOff,
            "@click": act,
          },
          action,
        ),
      ),
    );
  }

  /** @param {Blueprint[]} blueprints */
  async #install(blueprints) {
    const names = blueprints.map((each) => each.name);
    try {
      await this.hass.callWS({ type: "facility_bus/blueprints/install", names });
      this.#error = "";
    } catch (error) {
      this.#error = await causeOf(this.hass, error);
    }
    this.redraw();
  }

  /**
   * Opens the editor. No address can name a blueprint for it, but this event can.
   * @param {string} name
   * @param {string} alias
   */
  #create(name, alias) {
    const data = { alias, use_blueprint: { path: `facility_bus/${name}.yaml` } };
    const options = { detail: { data }, bubbles: true, composed: true };
    this.dispatchEvent(new CustomEvent("hass-automation-editor", options));
  }
}

/** @param {Blueprint} blueprint */
function isDue({ state }) {
  return state === "missing" || state === "outdated";
}

customElements.define("facility-bus-blueprints", BlueprintsTab);
