// The cards' settings, for Home Assistant's own form.

import { textsIn } from "./texts.js";

/** @import { Hass } from "../shared/types.js" */

const OURS = { integration: "facility_bus" };
const TITLE = { name: "title", selector: { text: {} } };
const SCHEMAS = {
  pick: [
    TITLE,
    {
      name: "entities",
      selector: { entity: { multiple: true, filter: { ...OURS, domain: "todo" } } },
    },
    { name: "ignore_scanner", selector: { boolean: {} } },
  ],
  sign: [
    {
      name: "entity",
      required: true,
      selector: { entity: { filter: { ...OURS, domain: "notify" } } },
    },
    TITLE,
    { name: "priority", selector: { number: { min: -1e6, max: 1e6, mode: "box" } } },
  ],
};

/**
 * @param {keyof typeof SCHEMAS} kind
 * @param {string} language
 */
export function formOf(kind, language) {
  /** @type {Record<string, string[]>} */
  const fields = textsIn(language).fields;
  return {
    schema: SCHEMAS[kind],
    /** @param {{name: string}} field */
    computeLabel: ({ name }) => fields[name][0],
    /** @param {{name: string}} field */
    computeHelper: ({ name }) => fields[name][1],
  };
}

/**
 * Returns the settings that a new card starts with.
 * @param {keyof typeof SCHEMAS} kind
 * @param {Hass} hass
 */
export function firstConfigOf(kind, hass) {
  if (kind === "pick") return {};
  const signs = Object.values(hass.entities).filter(
    (each) => each.platform === OURS.integration && each.entity_id.startsWith("notify."),
  );
  const single = signs.find((each) => hass.devices[each.device_id ?? ""]?.via_device_id);
  return { entity: (single ?? signs[0])?.entity_id ?? "" };
}
