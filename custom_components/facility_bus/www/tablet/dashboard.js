// Lays the wall tablet out: a tab for each floor, and a section for each area.

import { stayOnTab } from "./open-tab.js";
import { textsIn } from "./texts.js";
import { cardFor, sortedForTablet } from "./tiles.js";

/** @import { Failure, Hass } from "../shared/types.js" */
/** @import { DashboardConfig, Layout, Point } from "./types.js" */
/** @typedef {{id: string, title: string, icon: string | null, points: Point[]}} Room */
/** @typedef {{path: string, title: string, rooms: Room[]}} Tab */

/** A page with more is slow on a tablet, so its rooms get pages of their own. */
const MOST_CARDS = 120;

/** @type {Point[] | undefined} They keep the dashboard up through a restart. */
let knownPoints;

/**
 * @param {DashboardConfig} config
 * @param {Hass} hass
 */
export async function generate(config, hass) {
  const isStarting = hass.config.state !== "RUNNING";
  try {
    knownPoints = await hass.callWS({ type: "facility_bus/tablet/points" });
  } catch (failure) {
    const { message } = /** @type {Failure} */ (failure);
    if (!knownPoints && !isStarting) throw new Error(message ?? textsIn(hass.language).offline);
  }
  const views = viewsOf(knownPoints ?? [], [config.areas ?? []].flat(), hass);
  stayOnTab(views);
  if (views.length) return { views };
  // Home Assistant asks again once it has started.
  const content = textsIn(hass.language).emptyDashboard;
  const card = isStarting ? { type: "starting" } : { type: "markdown", content };
  return { views: [{ type: "sections", sections: [{ type: "grid", cards: [card] }] }] };
}

/**
 * @param {Point[]} points
 * @param {string[]} areas With none, the whole site.
 * @param {Hass} hass
 */
export function viewsOf(points, areas, hass) {
  const withUnits = new Set(Object.values(hass.devices).map((each) => each.via_device_id));
  // Beside a line's single signs, few sites want the entity for all of them on the wall.
  /** @param {Point} point */
  const isSpare = ({ entity_id: id, name, device_id: device }) =>
    id.startsWith("notify.") && !name && withUnits.has(device);
  const wanted = points.filter(
    (point) => !isSpare(point) && (!areas.length || areas.includes(point.area_id ?? "")),
  );
  const { floors, unplaced } = tabsOf(sortedForTablet(wanted, hass), hass);
  return [
    ...floors.flatMap((tab) => pagesOf(tab, hass)),
    ...stockroomViews(points, areas, hass),
    ...pagesOf(unplaced, hass),
  ];
}

/**
 * Sorts points into tabs. Those with neither an area nor a name go by their device.
 * @param {Point[]} points
 * @param {Hass} hass
 * @returns {{floors: Tab[], unplaced: Tab}}
 */
function tabsOf(points, hass) {
  const texts = textsIn(hass.language);
  /** @type {Map<string, Point[]>} */
  const byRoom = new Map();
  for (const point of points) {
    let id = point.name ? "other" : `device-${point.device_id}`;
    if (point.area_id && hass.areas[point.area_id]) id = `area-${point.area_id}`;
    if (!byRoom.has(id)) byRoom.set(id, []);
    byRoom.get(id)?.push(point);
  }
  /** @type {(id: string, title: string, icon: string | null) => Room[]} */
  const room = (id, title, icon) => {
    const own = byRoom.get(id);
    return own ? [{ id, title, icon, points: own }] : [];
  };
  // Areas and floors come in the order that the user gave them.
  /** @param {string | undefined} floorId */
  const roomsOn = (floorId) =>
    Object.values(hass.areas)
      .filter((area) => hass.floors[area.floor_id ?? ""]?.floor_id === floorId)
      .flatMap((area) => room(`area-${area.area_id}`, area.name, area.icon));

  const floors = Object.values(hass.floors)
    .map(({ floor_id: id, name }) => ({ path: `floor-${id}`, title: name, rooms: roomsOn(id) }))
    .filter((tab) => tab.rooms.length);
  floors.push({
    path: "building",
    title: floors.length ? texts.elsewhere : texts.building,
    rooms: [...roomsOn(undefined), ...room("other", texts.noArea, null)],
  });
  const { compare } = new Intl.Collator(hass.language, { numeric: true });
  const devices = Object.values(hass.devices)
    .flatMap((each) => room(`device-${each.id}`, each.name_by_user ?? each.name ?? "", null))
    .sort((first, second) => compare(first.title, second.title));
  return { floors, unplaced: { path: "unnamed", title: texts.unnamed, rooms: devices } };
}

/**
 * Returns a tab's one page, or a page of links and those that they lead to.
 * @param {Tab} tab
 * @param {Hass} hass
 * @returns {Layout[]}
 */
function pagesOf({ path, title, rooms }, hass) {
  if (!rooms.length) return [];
  const page = { type: "sections", max_columns: 4, dense_section_placement: true };
  if (rooms.flatMap((room) => room.points).length <= MOST_CARDS) {
    const isAlone = rooms.length === 1;
    return [{ ...page, path, title, sections: rooms.map((room) => section(room, hass, isAlone)) }];
  }
  const parts = rooms.flatMap(inParts);
  const links = parts.map((room) => ({
    type: "shortcut",
    label: room.title,
    icon: room.icon ?? "mdi:texture-box",
    tap_action: { action: "navigate", navigation_path: room.id },
  }));
  return [
    { ...page, path, title, sections: [{ type: "grid", column_span: 4, cards: links }] },
    ...parts.map((room) => ({
      ...page,
      path: room.id,
      title: room.title,
      subview: true,
      sections: [section(room, hass, true)],
    })),
  ];
}

/**
 * Cuts a room that is too large even for a page of its own.
 * @param {Room} room
 * @returns {Room[]}
 */
function inParts(room) {
  const count = Math.ceil(room.points.length / MOST_CARDS);
  if (count === 1) return [room];
  return Array.from({ length: count }, (_, index) => ({
    ...room,
    id: `${room.id}-${index + 1}`,
    title: `${room.title} ${index + 1}/${count}`,
    points: room.points.slice(index * MOST_CARDS, (index + 1) * MOST_CARDS),
  }));
}

/**
 * @param {Room} room
 * @param {Hass} hass
 * @param {boolean} isAlone
 */
function section({ title, icon, points }, hass, isAlone) {
  const heading = { type: "heading", heading: title, icon: icon ?? undefined };
  const cards = [heading, ...points.map((point) => cardFor(point, hass))];
  return { type: "grid", column_span: isAlone ? 3 : 1, cards };
}

/**
 * Returns the page with the pick card, if a list or one of its bins lies in the areas.
 * @param {Point[]} points
 * @param {string[]} areas
 * @param {Hass} hass
 * @returns {Layout[]}
 */
function stockroomViews(points, areas, hass) {
  const inAreas = Object.values(hass.devices).filter((each) => areas.includes(each.area_id ?? ""));
  const controllers = new Set(inAreas.map((each) => each.via_device_id ?? each.id));
  const lists = points
    .filter((point) => point.entity_id.startsWith("todo."))
    .filter(
      (list) =>
        !areas.length ||
        areas.includes(list.area_id ?? "") ||
        controllers.has(list.device_id ?? ""),
    );
  if (!lists.length) return [];
  const entities = areas.length ? lists.map((list) => list.entity_id) : undefined;
  const cards = [{ type: "custom:facility-bus-pick-card", entities }];
  return [
    {
      type: "sections",
      max_columns: 4,
      path: "stockroom",
      title: textsIn(hass.language).stockroom,
      sections: [{ type: "grid", column_span: 4, cards }],
    },
  ];
}
