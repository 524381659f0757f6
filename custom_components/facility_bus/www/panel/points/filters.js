// Narrows the rows down to those that the user is looking for.

import { addressOf, areaOf, choiceName, isUnit } from "./directory.js";

/** @import { Hass } from "../../shared/types.js" */
/** @import { Row } from "./types.js" */

/** @typedef {{search: string, entry: string, area: string, sort: keyof typeof SORTS}} Filters */

export const NO_AREA = "-";

/** @satisfies {Record<string, (row: Row, hass: Hass) => boolean>} */
export const SORTS = {
  all: () => true,
  unnamed: (row) => row.needs_name,
  named: (row) => Boolean(row.name),
  devices: isUnit,
  unavailable: (row, hass) => hass.states[row.entity_id ?? ""]?.state === "unavailable",
  disabled: (row) => row.is_disabled,
  unused: (row) => row.kind === "unused",
};

/**
 * @param {Hass} hass
 * @param {Row[]} rows
 * @param {Filters} filters
 */
export function filtered(hass, rows, { search, entry, area, sort }) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const isOfSort = SORTS[sort];
  return rows.filter(
    (row) =>
      (!entry || row.entry.id === entry) &&
      (!area || (row.area_id ?? row.parent?.area_id ?? NO_AREA) === area) &&
      isOfSort(row, hass) &&
      (!words.length || hasWords(hass, row, words)),
  );
}

/**
 * @param {Hass} hass
 * @param {Row} row
 * @param {string[]} words
 */
function hasWords(hass, row, words) {
  const kind = choiceName(hass, "kind", row.kind);
  const parts = [row.name, row.default_name, addressOf(row), areaOf(hass, row), kind];
  const text = parts.join(" ").toLowerCase();
  // A word such as "light" is in too many entity IDs, so it takes one with its dot.
  const withId = `${text} ${row.entity_id ?? ""}`;
  return words.every((word) => (word.includes(".") ? withId : text).includes(word));
}
