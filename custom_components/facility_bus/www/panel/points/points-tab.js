// The tab "Points": every unit and point, with the form for the chosen one.

import { BaseElement } from "../../shared/base-element.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import "../import/flow-dialog.js";
import { Directory, loadOptionTexts } from "./directory.js";
import { filtered, NO_AREA } from "./filters.js";
import { unlessUnsaved } from "./point-editor.js";
import "./point-list.js";
import { dropdown, inputOf } from "./setting-fields.js";
import { FORM_STYLES } from "./styles.js";
import { textsFor } from "./texts.js";

/** @import { Filters } from "./filters.js" */
/** @import { PointList } from "./point-list.js" */
/** @import { Row } from "./types.js" */

const STYLES = css`
  :host {
    display: flex; flex-direction: column; gap: 12px; box-sizing: border-box;
    max-width: 1600px; margin: 0 auto; padding: 16px;
  }
  .filters input { flex: 3 1 240px; font-size: 16px; }
  .filters select { flex: 1 1 100px; text-overflow: ellipsis; }
  .count { flex: 1; }
  .panes { display: flex; flex: 1; align-items: start; gap: 16px; min-height: 0; }
  facility-bus-point-list, .empty { flex: 1; max-height: 100%; }
  facility-bus-point-editor { flex: 0 0 380px; max-height: 100%; }

  @media (max-width: 900px) {
    :host { gap: 8px; padding: 8px; }
    .panes { flex-direction: column; align-items: stretch; gap: 8px; }
    .filters input { flex-basis: 100%; }
    .filters select { padding: 8px 4px; }
    facility-bus-point-list, .empty { flex: 0 1 auto; }
    /* The form takes the top, where the keyboard does not cover it. */
    facility-bus-point-editor { order: -1; flex: none; max-height: 85%; }
    :host > .row.while-browsing { display: none; }
    .count + button ha-icon, .count + button + button ha-icon { display: none; }
  }
`;

class PointsTab extends BaseElement {
  #directory = new Directory();
  /** @type {Filters} */
  #filters = { search: "", entry: "", area: "", sort: "all" };
  /** @type {{inputs: unknown[], rows: Row[]}} The last filtering, and what it came from. */
  #shown = { inputs: [], rows: [] };
  /** @type {string | undefined} */
  #chosen;
  /** @type {string | undefined} The first step of the open dialog. */
  #dialogStep;

  constructor() {
    super(FORM_STYLES, STYLES);
  }

  start() {
    loadOptionTexts(this.hass);
    return [this.#directory.follow(this.hass, () => this.redraw())];
  }

  dependsOnChange() {
    return true;
  }

  template() {
    const { hass } = this;
    const texts = textsFor(hass.language);
    const rows = this.#shownRows();
    const chosen = this.#directory.find(this.#chosen);
    const isEmpty = !rows.length && this.#directory.rows.length > 0;
    const look = chosen ? "row while-browsing" : "row";
    return [
      element("div", { key: "filters", class: `filters ${look}` }, this.#filterControls()),
      element("div", { key: "summary", class: look }, this.#summary(rows)),
      this.#directory.notices(hass),
      element(
        "div",
        { key: "panes", class: "panes" },
        isEmpty && element("p", { class: "card empty" }, texts.noMatch),
        element("facility-bus-point-list", {
          class: "card",
          hidden: !rows.length,
          ".hass": hass,
          ".rows": rows,
          ".chosen": this.#chosen,
          "@choose": unlessUnsaved(this.root, this.#chosen, (key) => this.#choose(key)),
        }),
        chosen &&
          element("facility-bus-point-editor", {
            key: chosen.key,
            class: "card",
            ".row": chosen,
            ".hass": hass,
            "@close": () => this.#choose(undefined),
          }),
      ),
      this.#dialogStep && this.#dialog(this.#dialogStep),
    ];
  }

  /** A `hass` comes with every state change, but only one filter looks at states. */
  #shownRows() {
    const { hass } = this;
    const { rows } = this.#directory;
    const states = this.#filters.sort === "unavailable" && hass.states;
    const inputs = [rows, this.#filters, hass.areas, hass.localize, states];
    if (inputs.some((input, index) => input !== this.#shown.inputs[index])) {
      this.#shown = { inputs, rows: filtered(hass, rows, this.#filters) };
    }
    return this.#shown.rows;
  }

  #filterControls() {
    const texts = textsFor(this.hass.language);
    const entries = this.#directory.entries.map(({ id, title }) => [id, title]);
    const areas = Object.values(this.hass.areas).map((area) => [area.area_id, area.name]);
    /** @type {[keyof Filters, string, string[][]][]} */
    const lists = [
      ["entry", texts.entry, [["", texts.allEntries], ...entries]],
      ["area", texts.area, [["", texts.allAreas], [NO_AREA, texts.noArea], ...areas]],
      ["sort", texts.show, Object.entries(texts.sorts)],
    ];
    return [
      element("input", {
        type: "search",
        placeholder: texts.search,
        "aria-label": texts.search,
        "@input": (/** @type {Event} */ event) => this.#filter("search", inputOf(event).value),
      }),
      ...lists.map(([name, label, choices]) =>
        dropdown(choices, this.#filters[name], (value) => this.#filter(name, value), {
          "aria-label": label,
        }),
      ),
    ];
  }

  /** @param {Row[]} rows */
  #summary(rows) {
    const texts = textsFor(this.hass.language);
    const unnamed = rows.filter((row) => row.needs_name).length;
    const count = this.#directory.status !== "waiting" && texts.count(rows.length, unnamed);
    const disabled = !this.#runningEntries().length;
    const buttons = [
      ["import_points", "mdi:upload", texts.import],
      ["export_points", "mdi:download", texts.export],
    ].map(([step, icon, label]) =>
      element(
        "button",
        { disabled, "@click": () => this.#showDialog(step) },
        element("ha-icon", { icon }),
        label,
      ),
    );
    return [element("span", { class: "count secondary", role: "status" }, count), ...buttons];
  }

  /** @param {string} step */
  #dialog(step) {
    const running = this.#runningEntries();
    const filteredTo = running.filter((entry) => entry.id === this.#filters.entry);
    return element("facility-bus-flow-dialog", {
      ".firstStep": step,
      ".entries": filteredTo.length ? filteredTo : running,
      ".hass": this.hass,
      "@close": () => this.#showDialog(undefined),
    });
  }

  #runningEntries() {
    return this.#directory.entries.filter((entry) => entry.state === "loaded");
  }

  /**
   * @param {keyof Filters} name
   * @param {string} value
   */
  #filter(name, value) {
    this.#filters = { ...this.#filters, [name]: value };
    this.#list().scrollTop = 0;
    this.redraw();
  }

  /** @param {string | undefined} key */
  #choose(key) {
    if (!key) this.#list().focusChosen();
    this.#chosen = key;
    this.redraw();
  }

  /** @param {string | undefined} step */
  #showDialog(step) {
    this.#dialogStep = step;
    this.redraw();
  }

  #list() {
    return /** @type {PointList} */ (this.root.querySelector("facility-bus-point-list"));
  }
}

customElements.define("facility-bus-points", PointsTab);
