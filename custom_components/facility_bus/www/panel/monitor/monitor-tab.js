// The tab with each line's health, and its traffic in words.

import { BaseElement } from "../../shared/base-element.js";
import { keepSubscribed } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { EMPTY, isFault, rowsOf, withRows } from "./history.js";
import { lineCard } from "./line-card.js";
import { saveReport } from "./report.js";
import { STYLES } from "./styles.js";
import { textsFor } from "./texts.js";
import { sentence } from "./words.js";

/** @import { Hass } from "../../shared/types.js" */
/** @import { History } from "./history.js" */
/** @import { Batch, Line, Outcome, Row } from "./types.js" */
/** @import { Wording } from "./words.js" */

const SHOWN_ROWS = 200;
/** @type {Partial<Record<Outcome, string>>} The faults share one icon. */
const ICONS = {
  confirmed: "mdi:check",
  answered: "mdi:swap-horizontal",
  sent: "mdi:arrow-right",
  reported: "mdi:arrow-left",
  connected: "mdi:lan-connect",
};

class MonitorTab extends BaseElement {
  /** @type {Line[] | undefined} */
  #lines;
  #history = EMPTY;
  /** @type {History | undefined} What is shown during a pause. Recording goes on. */
  #paused;
  #nextNumber = 0;
  #lost = 0;
  #isCutOff = false;
  /** @type {string | undefined} */
  #chosenEntry;
  #filters = { polls: false, faultsOnly: false, bytes: false };
  /** @type {{language: string, localize?: Hass["localize"]} | undefined} */
  #errorTexts;

  constructor() {
    super(STYLES);
  }

  start() {
    const stop = keepSubscribed(
      this.hass.connection,
      { type: "facility_bus/monitor/subscribe" },
      (/** @type {Batch} */ batch) => this.#take(batch),
      () => this.#change(() => (this.#isCutOff = true)),
    );
    return [stop];
  }

  template() {
    const texts = textsFor(this.hass.language);
    if (this.#errorTexts?.language !== this.hass.language) this.#loadErrorTexts();
    const lines = this.#lines ?? [];
    return [
      element(
        "div",
        { class: "page" },
        this.#isCutOff && notice("cut off", texts.cutOff),
        this.#lines?.length === 0 && notice("no lines", texts.noLines),
        element("div", { key: "lines", class: "lines" }, lines.map((line) => this.#card(line))),
        lines.length > 0 && this.#tools(),
        this.#lost > 0 && notice("lost", texts.lost(this.#lost)),
        lines.length > 0 && this.#rows(lines),
      ),
    ];
  }

  /** @param {Batch} batch */
  #take(batch) {
    // Numbered here, since the server starts anew after a lost connection.
    const rows = batch.rows.map((row) => ({ ...row, number: this.#nextNumber++ }));
    this.#history = withRows(this.#history, rows);
    this.#lines = batch.lines;
    this.#lost += batch.lost;
    this.#isCutOff = false;
    if (!batch.lines.some((line) => line.entry_id === this.#chosenEntry)) {
      this.#chosenEntry = undefined;
    }
    this.redraw();
    // After the drawing, which was queued first. A lost connection brings a new feed.
    queueMicrotask(() => {
      const message = { type: "facility_bus/monitor/acknowledge", feed: batch.feed };
      this.hass.callWS(message).catch(() => {});
    });
  }

  /** @param {() => unknown} change */
  #change(change) {
    change();
    this.redraw();
  }

  async #loadErrorTexts() {
    /** @type {{language: string, localize?: Hass["localize"]}} */
    const errorTexts = { language: this.hass.language };
    this.#errorTexts = errorTexts;
    try {
      errorTexts.localize = await this.hass.loadBackendTranslation("exceptions", "facility_bus");
      this.redraw();
    } catch {
      // The next drawing tries again.
      this.#errorTexts = undefined;
    }
  }

  /**
   * @param {string} device The name for its line in an error's text.
   * @returns {Wording}
   */
  #wording(device) {
    return {
      language: this.hass.language,
      explain: ({ key, values }) => {
        const path = `component.facility_bus.exceptions.${key}.message`;
        return this.#errorTexts?.localize?.(path, { device, ...values }) || key;
      },
    };
  }

  /** @param {Line} line */
  #card(line) {
    const isChosen = line.entry_id === this.#chosenEntry;
    const choose = () => (this.#chosenEntry = isChosen ? undefined : line.entry_id);
    return lineCard(line, this.#wording(line.title), isChosen, () => this.#change(choose));
  }

  #tools() {
    const texts = textsFor(this.hass.language);
    const togglePause = () => (this.#paused = this.#paused ? undefined : this.#history);
    const clear = () => {
      this.#history = EMPTY;
      this.#paused &&= EMPTY;
      this.#lost = 0;
    };
    const save = () =>
      saveReport(this.#lines ?? [], rowsOf(this.#paused ?? this.#history, true), this.#lost);
    return element(
      "div",
      { key: "tools", class: "tools row" },
      element(
        "button",
        { class: this.#paused && "primary", "@click": () => this.#change(togglePause) },
        element("ha-icon", { icon: this.#paused ? "mdi:play" : "mdi:pause" }),
        this.#paused ? texts.resume : texts.pause,
      ),
      element("button", { "@click": () => this.#change(clear) }, texts.clear),
      element(
        "button",
        { title: texts.saveHint, "@click": save },
        element("ha-icon", { icon: "mdi:download" }),
        texts.save,
      ),
      element(
        "div",
        { class: "filters row" },
        this.#filter("polls"),
        this.#filter("faultsOnly"),
        this.#filter("bytes"),
      ),
    );
  }

  /** @param {"polls" | "faultsOnly" | "bytes"} name */
  #filter(name) {
    const toggle = () => this.#change(() => (this.#filters[name] = !this.#filters[name]));
    return element(
      "label",
      {},
      element("input", { type: "checkbox", ".checked": this.#filters[name], "@change": toggle }),
      textsFor(this.hass.language).filters[name],
    );
  }

  /** @param {Line[]} lines */
  #rows(lines) {
    const texts = textsFor(this.hass.language);
    const titles = new Map(lines.map((line) => [line.entry_id, line.title]));
    const rows = rowsOf(this.#paused ?? this.#history, this.#filters.polls)
      .filter((row) => row.entry_id === (this.#chosenEntry ?? row.entry_id))
      .filter((row) => !this.#filters.faultsOnly || isFault(row));
    const clock = new Intl.DateTimeFormat(this.hass.language, {
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
      fractionalSecondDigits: 3,
      hourCycle: "h23",
    });
    const newest = rows.slice(-SHOWN_ROWS).reverse();
    return element(
      "section",
      { class: "rows card", "aria-label": texts.traffic },
      newest.map((row) => this.#row(row, titles.get(row.entry_id) ?? "", clock)),
      rows.length === 0 && element("p", { class: "secondary" }, texts.nothingYet),
      rows.length > SHOWN_ROWS && element("p", { class: "secondary" }, texts.olderRows),
    );
  }

  /**
   * @param {Row} row
   * @param {string} title
   * @param {Intl.DateTimeFormat} clock
   */
  #row(row, title, clock) {
    const texts = textsFor(this.hass.language);
    const kind = isFault(row) ? "fault" : row.is_routine && "routine";
    return element(
      "details",
      { key: row.number, class: kind, ".open": this.#filters.bytes },
      element(
        "summary",
        {},
        element("ha-icon", { icon: ICONS[row.outcome] ?? "mdi:alert-circle" }),
        element("time", { class: "secondary" }, clock.format(row.time * 1000)),
        element("span", { class: "source secondary" }, title),
        element(
          "span",
          { class: "words" },
          sentence(row, this.#wording(title)),
          row.times && element("span", { class: "times" }, `× ${row.times}`),
        ),
      ),
      element("dl", {}, bytes(texts.sent, row.sent), bytes(texts.received, row.received)),
    );
  }
}

/**
 * @param {string} key
 * @param {string} text
 */
function notice(key, text) {
  return element("p", { key, class: "notice", role: "status" }, text);
}

/**
 * @param {string} label
 * @param {string} hex
 */
function bytes(label, hex) {
  return hex ? [element("dt", { class: "secondary" }, label), element("dd", {}, hex)] : [];
}

customElements.define("facility-bus-monitor", MonitorTab);
