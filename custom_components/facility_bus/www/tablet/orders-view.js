// Describes the orders and their picks, large enough to read from the shelves.

import { element } from "../shared/dom.js";
import { icon, iconButton } from "./base-card.js";

/** @import { Card } from "./pick-card.js" */
/** @import { Order, Pick, Place } from "./types.js" */

/** More orders, or more lines of one, are shown on request. */
const MOST_SHOWN = 20;
const MOST_ENDED = 3;
const SINGLE_PICKS = "single";
const ALL_ORDERS = "all";

/** The theme's names for the lamps' colours, where they differ. */
const THEME_COLORS = new Map([["magenta", "purple"]]);

/** @param {Place} place */
export function placeOf({ area, floor }) {
  return [area, floor].filter(Boolean).join(", ");
}

/** @param {Card} card */
export function ordersView(card) {
  /** @type {Map<string, Pick[]>} */
  const byOrder = new Map();
  for (const pick of [...card.picks.values()].sort((first, second) => first.rank - second.rank)) {
    const id = pick.order_id ?? SINGLE_PICKS;
    if (!byOrder.has(id)) byOrder.set(id, []);
    byOrder.get(id)?.push(pick);
  }
  const orders = [...byOrder.keys()].flatMap((id) => card.orders.get(id) ?? []);
  const running = ["open", "held"].flatMap((status) => orders.filter((o) => o.status === status));
  const shown = card.unfolded.has(ALL_ORDERS) ? running : running.slice(0, MOST_SHOWN);
  const singles = byOrder.get(SINGLE_PICKS) ?? [];
  const hasOpenSingles = singles.some((pick) => !pick.result);
  /** @param {Order} order */
  const view = (order) => orderView(card, order, byOrder.get(order.id) ?? []);
  const ended = newest(orders, (order) => order.ended);
  return [
    !running.length &&
      !hasOpenSingles &&
      element("p", { class: "idle secondary" }, icon("check-circle-outline"), card.texts.idle),
    element(
      "div",
      { key: "running", class: "orders" },
      shown.map(view),
      hasOpenSingles && singlesView(card, singles),
    ),
    running.length > MOST_SHOWN && foldButton(card, ALL_ORDERS, running.length),
    element(
      "div",
      { key: "ended", class: "orders" },
      ended.map(view),
      singles.length > 0 && !hasOpenSingles && singlesView(card, singles),
    ),
  ];
}

/**
 * Returns the last few that have ended, so that a wrong tick can be taken back.
 * @template T
 * @param {T[]} all
 * @param {(each: T) => string | null} endOf
 */
function newest(all, endOf) {
  return all
    .filter(endOf)
    .sort((first, second) => Date.parse(endOf(second) ?? "") - Date.parse(endOf(first) ?? ""))
    .slice(0, MOST_ENDED);
}

/**
 * @param {Card} card
 * @param {Order} order
 * @param {Pick[]} picks
 */
function orderView(card, order, picks) {
  const { texts } = card;
  const { id, name, status, color } = order;
  const open = picks.filter((pick) => !pick.result);
  const done = picks.length - open.length;
  // In a short order a done line keeps its place, so that none moves under a finger.
  const isFolded = !!order.ended || picks.length > MOST_SHOWN;
  const shown = isFolded && !card.unfolded.has(id) ? open.slice(0, MOST_SHOWN) : picks;
  const isShort = picks.some((pick) => pick.result && pick.picked !== pick.quantity);
  /** @type {Record<string, string>} */
  const colorNames = texts.colors;
  const remarks = [
    color && (colorNames[color] ?? color),
    status !== "open" && texts.statuses[status],
    status === "held" && order.barcode,
    isShort && texts.incomplete,
  ];
  const lamp = color && `--lamp: var(--${THEME_COLORS.get(color) ?? color}-color)`;
  return element(
    "section",
    { key: id, class: `order ${status}`, style: lamp, "aria-label": texts.order(name) },
    element(
      "header",
      { class: "row" },
      element(
        "div",
        { class: "grow" },
        element("h3", {}, name),
        element("div", { class: "secondary" }, remarks.filter(Boolean).join(" · ")),
      ),
      // The cancelled lines are gone, so its count would read as complete.
      status !== "cancelled" && element("span", { class: "count" }, `${done} / ${picks.length}`),
      !order.ended && open.every((pick) => card.mayChange(pick)) && orderButtons(card, order),
      !!order.ended && chevron(card, id, picks.length),
    ),
    !order.ended &&
      element("progress", { max: picks.length, value: done, "aria-label": texts.progress }),
    element(
      "ul",
      {},
      shown.map((pick) => pickView(card, pick, status === "open" || status === "finished")),
    ),
    isFolded && !order.ended && foldButton(card, id, picks.length),
  );
}

/**
 * @param {Card} card
 * @param {Order} order
 */
function orderButtons(card, order) {
  const { texts } = card;
  const { name } = order;
  const disabled = !card.isOnline;
  const question = texts.askCancel(name);
  const cancel = () => card.act("facility_bus.cancel_order", { order: order.id });
  return element(
    "div",
    { class: "row" },
    order.status === "held" &&
      element(
        "button",
        { key: "release", class: "primary", disabled, "@click": () => card.release(order) },
        texts.release,
      ),
    iconButton("close", texts.cancelOrder, {
      disabled,
      "@click": () => card.ask(question, texts.cancelOrder, cancel),
    }),
  );
}

/**
 * @param {Card} card
 * @param {Pick[]} picks
 */
function singlesView(card, picks) {
  const recent = newest(picks, (pick) => pick.completed);
  const wanted = picks.filter((pick) => !pick.result || recent.includes(pick));
  const hasEnded = wanted.length === recent.length;
  const most = hasEnded ? 0 : MOST_SHOWN;
  const shown = card.unfolded.has(SINGLE_PICKS) ? wanted : wanted.slice(0, most);
  return element(
    "section",
    { key: SINGLE_PICKS, class: hasEnded ? "order finished" : "order open" },
    element(
      "header",
      { class: "row" },
      element("h3", { class: "grow" }, card.texts.singlePicks),
      hasEnded && chevron(card, SINGLE_PICKS, wanted.length),
    ),
    element(
      "ul",
      {},
      shown.map((pick) => pickView(card, pick, true)),
    ),
    wanted.length > MOST_SHOWN && foldButton(card, SINGLE_PICKS, wanted.length),
  );
}

/**
 * @param {Card} card
 * @param {Pick} pick
 * @param {boolean} canBeTicked
 */
function pickView(card, pick, canBeTicked) {
  const { texts } = card;
  const { uid, item, quantity, picked, result, problem } = pick;
  const target = { entity_id: pick.entity_id, item: uid };
  const label = `${quantity} × ${item}`;
  const tick = () => card.act("todo.update_item", { ...target, status: "completed" });
  const untick = () => card.act("todo.update_item", { ...target, status: "needs_action" });
  const remove = () => card.act("todo.remove_item", target);
  const differs = result ? picked !== quantity : picked > 0;
  const place = [placeOf(pick), texts.tag(pick.address), pick.alias];
  const mayChange = card.mayChange(pick);
  return element(
    "li",
    { key: uid, class: result ? "done" : null },
    element("span", { class: "quantity" }, result ? picked : quantity - picked),
    element(
      "div",
      { class: "grow" },
      element("div", { class: "item" }, item),
      element("div", { class: "place secondary" }, place.filter(Boolean).join(" · ")),
      differs && element("div", { class: "remark" }, texts.pickedOf(picked, quantity)),
      problem && element("div", { class: "remark" }, texts.problems[problem]),
    ),
    mayChange &&
      !pick.order_id &&
      !result &&
      iconButton("close", texts.remove(label), {
        key: "remove",
        disabled: !card.isOnline,
        "@click": () => card.ask(texts.askRemove(label), texts.delete, remove),
      }),
    canBeTicked &&
      iconButton("check-bold", label, {
        class: "tick",
        role: "checkbox",
        "aria-checked": String(!!result),
        disabled: !mayChange || !card.isOnline,
        "@click": result ? () => card.ask(texts.askUntick(label), texts.untick, untick) : tick,
      }),
  );
}

/** @type {(card: Card, id: string, count: number) => ReturnType<typeof element>} */
export function foldButton(card, id, count) {
  const label = card.unfolded.has(id) ? card.texts.showFewer : card.texts.showAll(count);
  return element("button", { class: "fold", "@click": () => card.toggleFold(id) }, label);
}

/** @type {(card: Card, id: string, count: number) => ReturnType<typeof element>} */
function chevron(card, id, count) {
  const isUnfolded = card.unfolded.has(id);
  return iconButton(isUnfolded ? "chevron-up" : "chevron-down", card.texts.showAll(count), {
    "aria-expanded": String(isUnfolded),
    "@click": () => card.toggleFold(id),
  });
}
