// The form for one point or unit. It belongs to that one, so give it the row's key.

import { BaseElement } from "../../shared/base-element.js";
import { causeOf } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import { addressOf, areaOf, stateOf, titleOf } from "./directory.js";
import { inputOf, settingField } from "./setting-fields.js";
import { FORM_STYLES } from "./styles.js";
import { textsFor } from "./texts.js";

/** @import { Failure } from "../../shared/types.js" */
/** @import { Field, Note, Row } from "./types.js" */

const STYLES = css`
  :host { padding: 16px 16px 0; overflow: auto; scroll-padding-bottom: 80px; }
  footer {
    position: sticky; bottom: 0; display: grid; gap: 8px; padding: 8px 0 16px;
    background: var(--card-background-color);
  }
  header { display: flex; align-items: start; }
  header div { flex: 1; min-width: 0; }
  header small { overflow-wrap: anywhere; }
  .buttons .secondary { flex: 1; }
  dialog p { margin: 0 0 24px; }
`;

/** Fires `saved` once the server has taken the changes, and `close`. */
export class PointEditor extends BaseElement {
  #row = /** @type {Row} */ ({});
  /** @type {Field[]} */
  #fields = [];
  /** @type {Record<string, string>} What the user has changed, by column. */
  #draft = {};
  /** @type {"edit" | "identify" | undefined} */
  #running;
  /** @type {{text: string, look: string} | undefined} */
  #message;
  /** @type {{text: string, answer: (isYes: boolean) => void} | undefined} */
  #question;
  #isSaved = false;
  #fieldRequests = 0;

  constructor() {
    super(FORM_STYLES, STYLES);
  }

  /** @param {Row} row */
  set row(row) {
    const isNewer = this.isConnected && row !== this.#row;
    this.#row = row;
    if (isNewer) this.#loadFields();
    this.redraw();
  }

  /** Tells whether the user would lose something if it were replaced. */
  get isInUse() {
    return Object.keys(this.#draft).length > 0 || Boolean(this.#running);
  }

  /** Tells whether it may be replaced, and asks if that would lose a change. */
  async mayLeave() {
    const isUnsaved = Object.keys(this.#draft).length > 0 && this.#running !== "edit";
    return !isUnsaved || this.#ask(textsFor(this.hass.language).unsaved);
  }

  start() {
    this.#loadFields();
    // By the next frame it has been drawn.
    const frame = requestAnimationFrame(() => this.root.querySelector("input")?.select());
    return [() => cancelAnimationFrame(frame)];
  }

  dependsOnChange() {
    return true;
  }

  template() {
    const { hass } = this;
    const row = this.#row;
    const texts = textsFor(hass.language);
    const areas = Object.values(hass.areas).map(({ name }) => element("option", { value: name }));
    const ownArea = hass.areas[row.area_id ?? ""]?.name ?? "";
    const message = this.#message;
    return [
      element(
        "form",
        {
          "aria-label": titleOf(row),
          "@submit": (/** @type {Event} */ event) => this.#save(event),
          "@keydown": (/** @type {KeyboardEvent} */ event) => {
            if (event.key === "Escape" && !event.isComposing) this.#fire("close");
          },
        },
        this.#header(),
        this.#textField("name", texts.name, row.name, { placeholder: row.default_name }),
        this.#textField("area", texts.area, ownArea, {
          list: "areas",
          placeholder: row.parent && areaOf(hass, row.parent),
        }),
        element("datalist", { id: "areas" }, areas),
        this.#shownFields().map((field) =>
          settingField(hass, row, field, (value) => this.#change(field.key, value)),
        ),
        element(
          "footer",
          {},
          message && element("p", { class: message.look, role: "alert" }, message.text),
          this.#buttons(),
        ),
      ),
      this.#questionDialog(),
    ];
  }

  #header() {
    const row = this.#row;
    const texts = textsFor(this.hass.language);
    const details = [addressOf(row), stateOf(this.hass, row).text].filter(Boolean).join(" · ");
    const showEntity = () => {
      const init = { detail: { entityId: row.entity_id }, bubbles: true, composed: true };
      this.dispatchEvent(new CustomEvent("hass-more-info", init));
    };
    return element(
      "header",
      {},
      element("div", {}, element("h2", {}, titleOf(row)), element("small", {}, details)),
      row.entity_id && iconButton("mdi:information-outline", texts.showEntity, showEntity),
      iconButton("mdi:close", texts.close, () => this.#fire("close")),
    );
  }

  /**
   * @param {string} column
   * @param {string} label
   * @param {string} stored
   * @param {import("../../shared/dom.js").Props} props
   */
  #textField(column, label, stored, props) {
    const input = element("input", {
      ...props,
      name: column,
      autocomplete: "off",
      ".value": this.#draft[column] ?? stored,
      "@input": (/** @type {Event} */ event) => this.#change(column, inputOf(event).value),
    });
    return element("label", { key: column }, label, input);
  }

  /** A close output is part of its cover, whatever kind it would be on its own. */
  #shownFields() {
    const fields = this.#row.driver ? [] : this.#fields;
    return fields.map((field) => ({ ...field, value: this.#draft[field.key] ?? field.value }));
  }

  #buttons() {
    const texts = textsFor(this.hass.language);
    const disabled = Boolean(this.#running);
    return element(
      "div",
      { class: "row buttons" },
      element("span", { class: "secondary", role: "status" }, this.#isSaved && texts.saved),
      this.#row.can_identify &&
        element(
          "button",
          { key: "identify", type: "button", disabled, "@click": () => this.#identify() },
          element("ha-icon", { icon: "mdi:lightbulb-on-outline" }),
          this.#running === "identify" ? texts.identifying : texts.identify,
        ),
      // If it were disabled while it saves, the keyboard would lose its place.
      element("button", { class: "primary" }, texts.save),
    );
  }

  #questionDialog() {
    const texts = textsFor(this.hass.language);
    const answer = (/** @type {boolean} */ isYes) => () => this.#question?.answer(isYes);
    return element(
      "dialog",
      { role: "alertdialog", "aria-labelledby": "question", "@cancel": answer(false) },
      element("p", { id: "question" }, this.#question?.text),
      element(
        "div",
        { class: "row buttons" },
        element("button", { "@click": answer(false) }, texts.cancel),
        element("button", { class: "danger", "@click": answer(true) }, texts.goOn),
      ),
    );
  }

  /**
   * @param {string} column
   * @param {string} value
   */
  #change(column, value) {
    this.#isSaved = false;
    if (column === "kind") {
      // A blind's travel must never become a lock's release.
      for (const field of this.#fields) delete this.#draft[field.key];
      this.#fields = this.#fields.filter((field) => field.key === "kind");
    }
    this.#draft[column] = value;
    if (column === "kind") this.#loadFields();
    this.redraw();
  }

  async #loadFields() {
    this.#fieldRequests += 1;
    const own = this.#fieldRequests;
    try {
      const fields = await this.#send("settings", { kind: this.#draft.kind });
      if (own === this.#fieldRequests) this.#fields = /** @type {Field[]} */ (fields);
      this.redraw();
    } catch {
      // The tab says that the entry or the connection is down. Its return brings a new row.
    }
  }

  /** @param {Event} event */
  async #save(event) {
    event.preventDefault();
    if (this.#running === "edit") return;
    const cells = { ...this.#draft };
    const notes = /** @type {Note[] | undefined} */ (await this.#run("edit", { cells }));
    if (!notes) return;
    // What has been typed meanwhile stays.
    for (const [column, value] of Object.entries(cells)) {
      if (this.#draft[column] === value) delete this.#draft[column];
    }
    this.#fields = this.#fields.map((each) => ({ ...each, value: cells[each.key] ?? each.value }));
    if ("name" in cells && !notes.length) this.#row = { ...this.#row, name: cells.name };
    this.#isSaved = !notes.length;
    const lines = await Promise.all(notes.map((note) => this.#word(note)));
    if (lines.length) this.#message = { text: lines.join(" "), look: "notice" };
    else this.#fire("saved");
    this.redraw();
  }

  /** @param {Note} note */
  #word({ key, placeholders }) {
    return causeOf(this.hass, {
      translation_domain: "facility_bus",
      translation_key: key,
      translation_placeholders: placeholders,
    });
  }

  async #identify() {
    await this.#run("identify", {});
    if (!this.root.activeElement) this.root.querySelector("input")?.focus();
  }

  /**
   * Returns a command's result, or shows why there is none.
   * @param {"edit" | "identify"} command
   * @param {object} fields
   */
  async #run(command, fields) {
    this.#running = command;
    this.#message = undefined;
    this.redraw();
    try {
      return await this.#sendWithConsent(command, fields);
    } catch (failure) {
      this.#message = { text: await causeOf(this.hass, failure), look: "error" };
      return undefined;
    } finally {
      if (this.#running === command) this.#running = undefined;
      this.redraw();
    }
  }

  /**
   * The server refuses what needs consent, with the question as its error.
   * @param {string} command
   * @param {object} fields
   */
  async #sendWithConsent(command, fields) {
    try {
      return await this.#send(command, fields);
    } catch (failure) {
      const key = /** @type {Failure} */ (failure)?.translation_key;
      if (!key?.startsWith("panel_confirm_")) throw failure;
      const isYes = await this.#ask(await causeOf(this.hass, failure));
      return isYes ? this.#send(command, { ...fields, confirmed: true }) : undefined;
    }
  }

  /** @param {string} text */
  async #ask(text) {
    const dialog = this.root.querySelector("dialog");
    const isYes = await new Promise((answer) => {
      this.#question = { text, answer };
      this.redraw();
      dialog?.showModal();
    });
    dialog?.close();
    return isYes;
  }

  /**
   * @param {string} command
   * @param {object} fields
   */
  #send(command, fields) {
    const { entry, point } = this.#row;
    const type = `facility_bus/points/${command}`;
    return this.hass.callWS({ type, entry_id: entry.id, point, ...fields });
  }

  /** @param {string} type */
  #fire(type) {
    this.dispatchEvent(new Event(type));
  }
}

/**
 * Returns a listener for a list's choice, which first gives the form in `root` its say.
 * @param {ShadowRoot} root
 * @param {string | undefined} chosen
 * @param {(key: string) => void} choose
 */
export function unlessUnsaved(root, chosen, choose) {
  /** @param {CustomEvent<Row>} event */
  return async ({ detail: { key } }) => {
    const form = root.querySelector("facility-bus-point-editor");
    const isOther = form instanceof PointEditor && key !== chosen;
    if (!isOther || (await form.mayLeave())) choose(key);
  };
}

/**
 * @param {string} icon
 * @param {string} label
 * @param {() => void} onClick
 */
function iconButton(icon, label, onClick) {
  const props = { key: icon, type: "button", class: "icon", title: label, "aria-label": label };
  return element("button", { ...props, "@click": onClick }, element("ha-icon", { icon }));
}

customElements.define("facility-bus-point-editor", PointEditor);
