// The tab "Walk test": what somebody operates comes to the top, ready for its name.

import { BaseElement } from "../../shared/base-element.js";
import { keepSubscribed } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { css } from "../../shared/styles.js";
import { addressOf, Directory, keyOf, loadOptionTexts } from "../points/directory.js";
import { unlessUnsaved } from "../points/point-editor.js";
import "../points/point-list.js";
import { checkbox } from "../points/setting-fields.js";
import { FORM_STYLES } from "../points/styles.js";
import { textsFor } from "../points/texts.js";

/** @import { Child } from "../../shared/dom.js" */
/** @import { PointEditor } from "../points/point-editor.js" */
/** @import { Row } from "../points/types.js" */

const KEPT_PRESSES = 50;

const STYLES = css`
  :host {
    display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr); gap: 16px;
    box-sizing: border-box; max-width: 1280px; margin: 0 auto; padding: 16px;
  }
  .column { display: flex; flex-direction: column; gap: 12px; }
  .column:first-child { overflow: auto; }
  .column:first-child > * { flex: none; }
  .invitation { padding: 32px 24px; text-align: center; }
  .invitation ha-icon { --mdc-icon-size: 56px; color: var(--primary-color); }
  .invitation h2 { margin-top: 12px; }
  .invitation p { margin: 8px 0 0; }
  section { display: flex; flex-direction: column; min-height: 0; overflow: hidden; }
  section h2 { padding: 12px 16px; border-bottom: 1px solid var(--divider-color); font-size: 16px; }
  .operated { flex: none; max-height: 272px; }

  @media (max-width: 900px) {
    :host { display: flex; flex-direction: column; gap: 8px; padding: 8px; overflow: auto; }
    .column { flex: none; gap: 8px; }
    .unnamed { max-height: 70dvh; }
  }
`;

class WalkTestTab extends BaseElement {
  #directory = new Directory();
  /** @type {Map<string, string>} By key, when each was last operated. The newest is first. */
  #operated = new Map();
  /** @type {string | undefined} */
  #chosen;
  /** @type {string | undefined} What was operated while the form was in use. */
  #waiting;
  #skipsNamed = false;

  constructor() {
    super(FORM_STYLES, STYLES);
  }

  start() {
    loadOptionTexts(this.hass);
    return [
      this.#directory.follow(this.hass, () => this.redraw()),
      keepSubscribed(
        this.hass.connection,
        { type: "facility_bus/walk_test/subscribe" },
        (/** @type {{entry_id: string, point: string}} */ press) =>
          this.#takePress(keyOf(press.entry_id, press.point)),
        // The directory tells of the loss.
        () => {},
      ),
    ];
  }

  dependsOnChange() {
    return true;
  }

  template() {
    const texts = textsFor(this.hass.language);
    const directory = this.#directory;
    const operated = [...this.#operated.keys()].flatMap((key) => directory.find(key) ?? []);
    const unnamed = directory.rows.filter((row) => row.needs_name);
    const waiting = directory.find(this.#waiting);
    return [
      element(
        "div",
        { class: "column" },
        this.#editor() ?? this.#invitation(),
        waiting &&
          element("p", { class: "notice", role: "status" }, texts.waiting(addressOf(waiting))),
        directory.notices(this.hass),
        checkbox(texts.skipNamed, this.#skipsNamed, (isOn) => {
          this.#skipsNamed = isOn;
        }),
      ),
      element(
        "div",
        { class: "column" },
        operated.length > 0 &&
          section("operated", texts.operated, this.#list(operated, this.#operated)),
        directory.rows.length > 0 &&
          section(
            "unnamed",
            texts.stillUnnamed(unnamed.length),
            unnamed.length ? this.#list(unnamed) : element("p", { class: "empty" }, texts.allNamed),
          ),
      ),
    ];
  }

  #invitation() {
    const texts = textsFor(this.hass.language);
    return element(
      "div",
      { key: "invitation", class: "card invitation" },
      element("ha-icon", { icon: "mdi:gesture-tap-button" }),
      element("h2", {}, texts.invitation),
      element("p", { class: "secondary" }, texts.explanation),
    );
  }

  #editor() {
    const row = this.#directory.find(this.#chosen);
    return (
      row &&
      element("facility-bus-point-editor", {
        key: row.key,
        class: "card",
        ".row": row,
        ".hass": this.hass,
        "@saved": () => this.#waiting && !this.#isFormInUse() && this.#choose(this.#waiting),
        "@close": () => this.#choose(this.#waiting),
      })
    );
  }

  /**
   * @param {Row[]} rows
   * @param {Map<string, string>} [remarks]
   */
  #list(rows, remarks) {
    return element("facility-bus-point-list", {
      ".hass": this.hass,
      ".rows": rows,
      ".remarks": remarks,
      ".chosen": this.#chosen,
      "@choose": unlessUnsaved(this.root, this.#chosen, (key) => this.#choose(key)),
    });
  }

  /** @param {string} key */
  #takePress(key) {
    const row = this.#directory.find(key);
    if (!row || (this.#skipsNamed && row.name)) return;
    const older = [...this.#operated].filter(([each]) => each !== key).slice(0, KEPT_PRESSES);
    this.#operated = new Map([[key, new Date().toLocaleTimeString(this.hass.language)], ...older]);
    if (!this.#isFormInUse()) this.#choose(key);
    else if (key !== this.#chosen) this.#waiting = key;
    this.redraw();
  }

  #isFormInUse() {
    const editor = this.root.querySelector("facility-bus-point-editor");
    return Boolean(/** @type {PointEditor | null} */ (editor)?.isInUse);
  }

  /** @param {string | undefined} key */
  #choose(key) {
    this.#chosen = key;
    this.#waiting = undefined;
    this.scrollTop = 0;
    this.redraw();
  }
}

/**
 * @param {string} name
 * @param {string} title
 * @param {Child} content
 */
function section(name, title, content) {
  const props = { key: name, class: `card ${name}`, "aria-label": title };
  return element("section", props, element("h2", {}, title), content);
}

customElements.define("facility-bus-walk-test", WalkTestTab);
