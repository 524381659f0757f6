// All entries' units and points, kept up to date, and the words for them.

import { keepSubscribed } from "../../shared/connection.js";
import { element } from "../../shared/dom.js";
import { textsFor } from "./texts.js";

/** @import { Hass } from "../../shared/types.js" */
/** @import { Entry, Listing, Row } from "./types.js" */

const STARTING = ["setup_in_progress", "unload_in_progress", "not_loaded"];

export class Directory {
  /** @type {Entry[]} */
  entries = [];
  /** @type {Row[]} A new array after each change. */
  rows = [];
  /** @type {"waiting" | "current" | "lost"} */
  status = "waiting";
  /** @type {Map<string, Row>} */
  #byKey = new Map();

  /**
   * Follows the server, and returns what ends that.
   * @param {Hass} hass
   * @param {() => void} onChange
   */
  follow(hass, onChange) {
    return keepSubscribed(
      hass.connection,
      { type: "facility_bus/points/subscribe" },
      (/** @type {Listing} */ listing) => {
        this.#take(listing);
        onChange();
      },
      () => {
        this.status = "lost";
        onChange();
      },
    );
  }

  /** @param {string | undefined} key */
  find(key) {
    return this.#byKey.get(key ?? "");
  }

  /**
   * Says why the rows may be old or incomplete.
   * @param {Hass} hass
   */
  notices(hass) {
    const texts = textsFor(hass.language);
    const down = this.entries.filter((entry) => entry.state !== "loaded");
    const lines = down.map(({ title, state, reason }) => {
      if (state === "disabled") return texts.entryDisabled(title);
      if (STARTING.includes(state)) return texts.entryStarting(title);
      return `${texts.entryDown(title)} ${reason ?? ""}`;
    });
    if (this.status === "current" && !this.entries.length) lines.push(texts.noEntries);
    const shown = this.status === "lost" ? [texts.connectionLost] : lines;
    const notices = shown.map((line) => element("p", { class: "notice" }, line));
    return element("div", { class: "notices", role: "status", hidden: !shown.length }, notices);
  }

  /** @param {Listing} listing */
  #take({ is_all: isAll, columns, entries }) {
    const old = new Map(this.entries.map((entry) => [entry.id, entry]));
    const byId = new Map(isAll ? [] : old);
    for (const [id, sent] of Object.entries(entries)) {
      if (!sent) {
        byId.delete(id);
        continue;
      }
      /** @type {Entry} */
      const entry = { ...sent, id, rows: [] };
      // A change of kind reloads the entry. Without its rows, the list would jump.
      const kept = STARTING.includes(sent.state) && old.get(id)?.rows;
      entry.rows = kept || rowsOf(entry, columns, sent.rows);
      byId.set(id, entry);
    }
    this.entries = [...byId.values()];
    this.rows = this.entries.flatMap((entry) => entry.rows);
    this.#byKey = new Map(this.rows.map((row) => [row.key, row]));
    this.status = "current";
  }
}

/**
 * @param {Entry} entry
 * @param {string[]} columns
 * @param {unknown[][]} lists
 */
function rowsOf(entry, columns, lists) {
  /** @type {Row | undefined} */
  let parent;
  return lists.map((list) => {
    const cells = Object.fromEntries(columns.map((column, index) => [column, list[index]]));
    const row = /** @type {Row} */ (/** @type {unknown} */ (cells));
    row.key = keyOf(entry.id, row.point);
    row.entry = entry;
    if (isUnit(row)) parent = row;
    else row.parent = parent;
    return row;
  });
}

/**
 * @param {string} entryId
 * @param {string} point
 */
export function keyOf(entryId, point) {
  return `${entryId}_${point}`;
}

/** @param {Row} row */
export function isUnit(row) {
  return row.point === row.unit;
}

/** @param {Row} row */
export function titleOf(row) {
  return row.name || row.default_name || row.point;
}

/**
 * Returns where a row is on the bus.
 * @param {Row} row
 */
export function addressOf(row) {
  return [row.entry.title, row.point, row.parent?.name].filter(Boolean).join(" · ");
}

/**
 * Returns the name of a row's area, which may be that of its unit.
 * @param {Hass} hass
 * @param {Row} row
 */
export function areaOf(hass, row) {
  return hass.areas[row.area_id ?? row.parent?.area_id ?? ""]?.name ?? "";
}

/**
 * Returns a row's state in words, and whether it stands out.
 * @param {Hass} hass
 * @param {Row} row
 */
export function stateOf(hass, row) {
  const texts = textsFor(hass.language);
  const state = hass.states[row.entity_id ?? ""];
  if (row.driver) return { text: texts.closes(row.driver), tone: "" };
  if (row.is_disabled) return { text: texts.disabled, tone: "" };
  if (!state || state.state === "unknown") return { text: "", tone: "" };
  /** @type {Record<string, string>} */
  const tones = { on: "active", open: "active", unlocked: "active", unavailable: "lost" };
  return { text: hass.formatEntityState(state), tone: tones[state.state] ?? "" };
}

/**
 * Returns a setting's value as the options call it. `hass` must have the selectors' texts.
 * @param {Hass} hass
 * @param {string} key
 * @param {string} value
 */
export function choiceName(hass, key, value) {
  const path = `component.facility_bus.selector.${key}.options.${value}`;
  return hass.localize(path) || value.toUpperCase();
}

/**
 * Has `hass.localize` know the options' texts.
 * @param {Hass} hass
 */
export function loadOptionTexts(hass) {
  const categories = ["selector", "options"];
  // Without a connection they stay missing, and the keys are shown.
  return Promise.allSettled(
    categories.map((each) => hass.loadBackendTranslation(each, "facility_bus")),
  );
}
