// Which points the wall tablet shows, in which order, and what a touch on each does.

import { textsIn } from "./texts.js";

/** @import { Hass } from "../shared/types.js" */
/** @import { Layout, Point } from "./types.js" */

/**
 * @typedef {object} Sort
 * @property {string} domain
 * @property {(point: Point) => unknown} [only] Leaves out the domain's other points.
 * @property {string} [action] What a tap runs. Without one, it opens the details.
 * @property {"askSwitch" | "askMove" | "askRelease" | "askRun"} [question] Asked before that.
 * @property {boolean} [isHarmless] It is not asked, once the point has a name.
 * @property {Layout} [looks]
 */

const BLINDS = ["awning", "blind", "curtain", "shade", "shutter"];
const DOOR_ALARMS = ["door_forced", "door_held"];
const WIDE = { grid_options: { columns: 12 }, features_position: "inline" };

/** @param {Point} point */
const isNamed = (point) => point.name;

/**
 * In the order of their showing. A point is of the first sort that fits.
 * A switch or a button may be wired to a door, and so may whatever nobody has named.
 * @type {Sort[]}
 */
const SORTS = [
  {
    domain: "scene",
    action: "scene.turn_on",
    question: "askRun",
    isHarmless: true,
    looks: { hide_state: true },
  },
  {
    domain: "light",
    only: (point) => !point.name || point.translation_key !== "cc500_dimmer",
    action: "light.toggle",
    question: "askSwitch",
    isHarmless: true,
  },
  {
    domain: "light",
    action: "light.toggle",
    looks: { ...WIDE, features: [{ type: "light-brightness" }] },
  },
  {
    domain: "cover",
    only: (point) => BLINDS.includes(point.device_class ?? ""),
    looks: { ...WIDE, features: [{ type: "cover-open-close" }] },
  },
  { domain: "cover", action: "cover.toggle", question: "askMove" },
  { domain: "lock", action: "lock.unlock", question: "askRelease" },
  { domain: "binary_sensor", only: (point) => point.name || point.device_class },
  { domain: "switch", action: "switch.toggle", question: "askSwitch" },
  { domain: "siren", only: isNamed, action: "siren.toggle", question: "askSwitch" },
  {
    domain: "button",
    only: isNamed,
    action: "button.press",
    question: "askRun",
    looks: { hide_state: true },
  },
  { domain: "number", only: isNamed },
  { domain: "sensor", only: isNamed },
  { domain: "notify" },
];

/** @param {Point} point */
function sortIndex(point) {
  const [domain] = point.entity_id.split(".");
  return SORTS.findIndex((sort) => sort.domain === domain && (!sort.only || sort.only(point)));
}

/**
 * @param {Point} point
 * @param {Hass} hass
 */
function nameOf(point, hass) {
  const fullName = hass.states[point.entity_id]?.attributes.friendly_name;
  return point.name ?? String(fullName ?? point.entity_id);
}

/**
 * Returns the points that belong on a wall, by sort and then by name.
 * @param {Point[]} points
 * @param {Hass} hass
 */
export function sortedForTablet(points, hass) {
  const { compare } = new Intl.Collator(hass.language, { numeric: true });
  return points
    .map((point) => ({ point, index: sortIndex(point), name: nameOf(point, hass) }))
    .filter(({ index }) => index >= 0)
    .sort((first, second) => first.index - second.index || compare(first.name, second.name))
    .map(({ point }) => point);
}

/**
 * @param {Point} point
 * @param {Hass} hass
 * @returns {Layout}
 */
export function cardFor(point, hass) {
  const { entity_id: entity } = point;
  const sort = SORTS[sortIndex(point)];
  if (sort.domain === "notify") return { type: "custom:facility-bus-sign-card", entity };
  const tap = tapAction(point, sort, hass);
  return {
    type: "tile",
    entity,
    // Under its device's heading, a point does without the device's name.
    name: point.name ?? (point.area_id ? undefined : { type: "entity" }),
    tap_action: tap,
    // By default the icon switches at once.
    icon_tap_action: tap,
    hold_action: { action: "more-info" },
    ...sort.looks,
    ...(!point.can_control && { features: [] }),
    ...(DOOR_ALARMS.includes(point.translation_key ?? "") && {
      color: "red",
      grid_options: { columns: 12 },
      visibility: [{ condition: "state", entity, state: "on" }],
    }),
  };
}

/**
 * @param {Point} point
 * @param {Sort} sort
 * @param {Hass} hass
 */
function tapAction(point, { action, question, isHarmless }, hass) {
  if (!action || !point.can_control) return { action: "more-info" };
  const target = { entity_id: point.entity_id };
  const run = { action: "perform-action", perform_action: action, target };
  if (!question || (isHarmless && point.name)) return run;
  return { ...run, confirmation: { text: textsIn(hass.language)[question](nameOf(point, hass)) } };
}
