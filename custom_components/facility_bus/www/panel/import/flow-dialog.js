// Shows the options' own steps for import and export, since a panel cannot open their dialog.
// It knows none of them: each question, text and check comes from the flow.

import { BaseElement } from "../../shared/base-element.js";
import { causeOf } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import { FORM_STYLES } from "../points/styles.js";
import { textsFor } from "../points/texts.js";
import { answerOf, control } from "./flow-fields.js";
import { markdown } from "./markdown.js";

/** @import { Entry } from "../points/types.js" */
/** @import { Step } from "./types.js" */

const FLOWS = "/api/config/config_entries/options/flow";

const STYLES = css`
  :host { display: contents; }
  dialog { width: min(720px, calc(100vw - 16px)); max-width: none; padding-bottom: 0; }
  p, ul { margin: 0; overflow-wrap: anywhere; }
  a { color: var(--primary-color); }
  table { border-collapse: collapse; }
  th, td { padding: 6px 4px; border-bottom: 1px solid var(--divider-color); text-align: start; }
  td:nth-child(n + 3) { overflow-wrap: anywhere; }
  fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
  .buttons {
    position: sticky; bottom: 0; padding: 12px 0 24px; background: var(--card-background-color);
  }
`;

/** Fires `close`. */
class FlowDialog extends BaseElement {
  /** The choice of the options' menu. */
  firstStep = "";
  /** @type {Entry[]} Those to choose from. */
  entries = [];
  /** @type {Entry | undefined} */
  #entry;
  /** @type {Step | undefined} */
  #step;
  /** Gives each form new controls, also where it repeats the last. */
  #stepCount = 0;
  #isBusy = false;
  #error = "";

  constructor() {
    super(FORM_STYLES, STYLES);
  }

  start() {
    if (this.entries.length === 1) this.#begin(this.entries[0]);
    const frame = requestAnimationFrame(() => this.root.querySelector("dialog")?.showModal());
    return [() => cancelAnimationFrame(frame), () => this.#abandon()];
  }

  dependsOnChange() {
    return true;
  }

  template() {
    const onClose = () => this.dispatchEvent(new Event("close"));
    const submit = (/** @type {SubmitEvent} */ event) => this.#submit(event);
    return [
      element(
        "dialog",
        { "aria-labelledby": "title", "@close": onClose },
        element(
          "form",
          { key: this.#stepCount, "aria-busy": String(this.#isBusy), "@submit": submit },
          ...this.#content(),
          this.#error && element("p", { class: "error", role: "alert" }, this.#error),
          this.#buttons(),
        ),
      ),
    ];
  }

  #content() {
    const texts = textsFor(this.hass.language);
    const step = this.#step;
    /** @param {string} text */
    const title = (text) => element("h2", { id: "title", tabindex: -1 }, text);
    if (step?.type === "create_entry") return [title(texts.imported)];
    if (step?.type === "abort") return [title(this.#text(`abort.${step.reason}`))];
    if (step?.type !== "form") {
      const choices = this.entries.map((entry) => {
        const props = { type: "button", disabled: this.#isBusy };
        return element("button", { ...props, "@click": () => this.#begin(entry) }, entry.title);
      });
      return [title(texts.whichEntry), choices];
    }
    const own = `step.${step.step_id}`;
    const subtitle = element("small", {}, this.#entry?.title);
    return [
      element("div", {}, title(this.#text(`${own}.title`)), subtitle),
      Object.values(step.errors ?? {}).map((key) =>
        element("p", { class: "error", role: "alert" }, this.#text(`error.${key}`)),
      ),
      markdown(this.#text(`${own}.description`)),
      (step.data_schema ?? []).map((field) =>
        element(
          "div",
          { key: field.name },
          control(field, this.#text(`${own}.data.${field.name}`) || field.name),
          element("small", {}, this.#text(`${own}.data_description.${field.name}`)),
        ),
      ),
    ];
  }

  #buttons() {
    const texts = textsFor(this.hass.language);
    const asks = Boolean(this.#step?.type === "form" && this.#step.data_schema?.length);
    const close = () => this.root.querySelector("dialog")?.close();
    const submit = this.#text(`step.${this.#step?.step_id}.submit`) || texts.next;
    return element(
      "div",
      { key: "buttons", class: "row buttons" },
      element("button", { type: "button", "@click": close }, asks ? texts.cancel : texts.close),
      asks && element("button", { class: "primary", disabled: this.#isBusy }, submit),
    );
  }

  /** @param {string} key */
  #text(key) {
    const placeholders = this.#step?.description_placeholders ?? {};
    return this.hass.localize(`component.facility_bus.options.${key}`, placeholders);
  }

  /** @param {Entry} entry */
  #begin(entry) {
    this.#entry = entry;
    this.#advance(async () => {
      const menu = await this.#post(FLOWS, JSON.stringify({ handler: entry.id }));
      if (menu.type !== "menu") return menu;
      const choice = JSON.stringify({ next_step_id: this.firstStep });
      return this.#post(`${FLOWS}/${menu.flow_id}`, choice);
    });
  }

  /** @param {SubmitEvent} event */
  #submit(event) {
    event.preventDefault();
    const form = new FormData(/** @type {HTMLFormElement} */ (event.target));
    const { flow_id: flow, data_schema: fields = [] } = /** @type {Step} */ (this.#step);
    this.#advance(async () => {
      /** @type {Record<string, unknown>} */
      const answers = {};
      for (const field of fields) {
        const answer = answerOf(field, form);
        answers[field.name] = answer instanceof File ? await this.#upload(answer) : answer;
      }
      return this.#post(`${FLOWS}/${flow}`, JSON.stringify(answers));
    });
  }

  /** @param {() => Promise<Step>} getStep */
  async #advance(getStep) {
    this.#isBusy = true;
    this.#error = "";
    this.redraw();
    try {
      this.#step = await getStep();
      this.#stepCount += 1;
      if (!this.isConnected) this.#abandon();
      requestAnimationFrame(() => this.root.querySelector("h2")?.focus());
    } catch (failure) {
      this.#error = await causeOf(this.hass, failure);
    }
    this.#isBusy = false;
    this.redraw();
  }

  /** Ends an unfinished flow, which holds the file. If that fails, it is gone already. */
  #abandon() {
    if (this.#step?.type !== "form") return;
    const path = `${FLOWS}/${this.#step.flow_id}`;
    this.hass.fetchWithAuth(path, { method: "DELETE" }).catch(() => {});
  }

  /** @param {File} file */
  async #upload(file) {
    const body = new FormData();
    body.append("file", file);
    return (await this.#post("/api/file_upload", body)).file_id;
  }

  /**
   * @param {string} path
   * @param {BodyInit} body
   */
  async #post(path, body) {
    const response = await this.hass.fetchWithAuth(path, { method: "POST", body });
    if (response.ok) return response.json();
    const cause = await response.json().catch(() => ({}));
    throw new Error(cause.message ?? `${response.status} ${response.statusText}`);
  }
}

customElements.define("facility-bus-flow-dialog", FlowDialog);
