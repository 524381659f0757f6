// A list of rows that draws only those in view, so that its length costs nothing.

import { BaseElement } from "../../shared/base-element.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import { addressOf, areaOf, choiceName, isUnit, stateOf, titleOf } from "./directory.js";

/** @import { Row } from "./types.js" */

const ROW_PIXELS = 56;
const SPARE_ROWS = 6;

const STYLES = css`
  :host { overflow: hidden auto; container-type: inline-size; overscroll-behavior: contain; }
  ul { position: relative; margin: 0; padding: 0; list-style: none; }
  li { position: absolute; inset-inline: 0; height: 56px; contain: strict; }
  button {
    display: grid; grid-template: "title state" "address area" / minmax(0, 1fr) fit-content(40%);
    gap: 0 16px; align-content: center; width: 100%; height: 100%; border-radius: 0;
    border-bottom: 1px solid var(--divider-color); outline-offset: -2px !important;
    background: none; color: inherit; font-weight: 400; text-align: start; line-height: 20px;
  }
  button.unit { background: color-mix(in srgb, var(--primary-text-color) 4%, transparent); }
  button:hover { background: color-mix(in srgb, var(--primary-text-color) 8%, transparent); }
  button[aria-current] { background: color-mix(in srgb, var(--primary-color) 16%, transparent); }
  span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .title { grid-area: title; }
  .named, .unit .title { font-weight: 500; }
  .needs-name::before {
    content: ""; display: inline-block; width: 8px; height: 8px; margin-inline-end: 8px;
    border-radius: 50%; background: var(--warning-color);
  }
  .address { grid-area: address; font-size: 12px; }
  .area { grid-area: area; font-size: 12px; text-align: end; }
  .kind { grid-area: kind; display: none; }
  .state { grid-area: state; justify-self: end; max-width: 100%; }
  .active, .lost { padding: 0 10px; border-radius: 10px; }
  .active { background: color-mix(in srgb, var(--state-active-color) 35%, transparent); }
  .lost { background: color-mix(in srgb, var(--error-color) 20%, transparent); }

  @container (min-width: 680px) {
    button {
      grid-template: "title area kind state" "address area kind state" / 2fr 1fr 1fr 1fr;
    }
    .area { font-size: inherit; text-align: start; }
    .kind { display: block; }
  }
`;

/** Fires `choose` with the row that is clicked. */
export class PointList extends BaseElement {
  /** @type {Row[]} */
  #rows = [];
  /** @type {string | undefined} */
  #chosen;
  /** @type {Map<string, string> | undefined} */
  #remarks;

  constructor() {
    super(STYLES);
    this.addEventListener("scroll", () => this.redraw(), { passive: true });
  }

  /** @param {Row[]} rows */
  set rows(rows) {
    this.#rows = rows;
    this.redraw();
  }

  /** @param {string | undefined} key */
  set chosen(key) {
    this.#chosen = key;
    this.redraw();
  }

  /** @param {Map<string, string>} remarks By key, what to show in place of the area. */
  set remarks(remarks) {
    this.#remarks = remarks;
    this.redraw();
  }

  start() {
    const observer = new ResizeObserver(() => this.redraw());
    observer.observe(this);
    return [() => observer.disconnect()];
  }

  dependsOnChange() {
    return true;
  }

  focusChosen() {
    /** @type {HTMLElement | null} */ (this.root.querySelector("[aria-current]"))?.focus();
  }

  template() {
    const first = Math.max(0, Math.floor(this.scrollTop / ROW_PIXELS) - SPARE_ROWS);
    const count = Math.ceil(this.clientHeight / ROW_PIXELS) + 2 * SPARE_ROWS;
    const items = this.#rows
      .slice(first, first + count)
      .map((row, offset) => this.#item(row, first + offset));
    return [element("ul", { style: `height: ${this.#rows.length * ROW_PIXELS}px` }, items)];
  }

  /**
   * @param {Row} row
   * @param {number} index
   */
  #item(row, index) {
    const { hass } = this;
    const state = stateOf(hass, row);
    const look = row.name ? "named" : row.needs_name ? "needs-name" : "";
    const kind = isUnit(row) ? row.kind : choiceName(hass, "kind", row.kind);
    const area = this.#remarks?.get(row.key) ?? areaOf(hass, row);
    const place = { "aria-posinset": index + 1, "aria-setsize": this.#rows.length };
    return element(
      "li",
      { key: row.key, style: `top: ${index * ROW_PIXELS}px`, ...place },
      element(
        "button",
        {
          class: isUnit(row) && "unit",
          "aria-current": row.key === this.#chosen && "true",
          "@click": () => this.dispatchEvent(new CustomEvent("choose", { detail: row })),
        },
        element("span", { class: `title ${look}` }, titleOf(row)),
        element("span", { class: "address secondary" }, addressOf(row)),
        element("span", { class: "area secondary" }, area),
        element("span", { class: "kind secondary" }, !row.driver && kind),
        element("span", { class: `state ${state.tone}` }, state.text),
      ),
    );
  }
}

customElements.define("facility-bus-point-list", PointList);
