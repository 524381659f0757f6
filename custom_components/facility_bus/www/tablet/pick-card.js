// The stockroom's orders, and one box to search, type, paste or scan into.

import { element } from "../shared/dom.js";
import { BaseCard, icon, valueIn } from "./base-card.js";
import { Draft } from "./draft.js";
import { draftView } from "./draft-view.js";
import { ordersView, placeOf } from "./orders-view.js";
import { PICK_STYLES } from "./pick-styles.js";
import { catchScans, passScansOn } from "./scanner.js";

/** @import { CardConfig, Order, Part, Pick, PickUpdate, Row, Site } from "./types.js" */

/** A scanner types faster than this, so it starts no search. */
const SEARCH_DELAY_MS = 250;
const LONGEST_NAME = 255;

export class Card extends BaseCard {
  /** @type {Site | undefined} */
  site;
  /** @type {Map<string, Pick>} */
  picks = new Map();
  /** @type {Map<string, Order>} */
  orders = new Map();
  /** @type {Set<string>} What the user has asked to see in full. */
  unfolded = new Set();
  /** @type {Part[] | undefined} */
  #found;
  /** @type {number | undefined} */
  #searchTimer;
  /** Enter in a quantity goes back to the box, where a scan belongs. */
  handleQuantityKey = passScansOn((code) => {
    this.#box?.focus();
    this.#submit(code);
  });

  /** @param {CardConfig} config */
  constructor(config) {
    super(config, PICK_STYLES);
    this.lists = [config.entities ?? []].flat();
    /** A card for one list prefers that list's bins. */
    this.target = this.lists.length === 1 ? this.lists[0] : undefined;
    this.draft = new Draft(this);
  }

  start() {
    const command = { type: "facility_bus/picks/subscribe", lists: this.lists };
    return [
      this.follow(command, (/** @type {PickUpdate} */ update) => this.#take(update)),
      catchScans(() => (this.config.ignore_scanner ? null : this.#box)),
    ];
  }

  template() {
    const { site, texts } = this;
    const hasLists = !!site && Object.keys(site.lists).length > 0;
    return this.frame(
      !!this.config.title && element("h2", {}, this.config.title),
      hasLists && this.#entry(),
      this.notices(),
      !!site && !hasLists && element("p", { class: "notice" }, texts.noLists),
      this.#foundView(),
      this.#mayAct && draftView(this),
      hasLists && ordersView(this),
    );
  }

  /** @param {Pick} pick */
  mayChange(pick) {
    return this.site?.lists[pick.entity_id] === true;
  }

  /** @param {string} id */
  toggleFold(id) {
    if (!this.unfolded.delete(id)) this.unfolded.add(id);
    this.redraw();
  }

  /** @param {Order} order */
  release(order) {
    return this.act("facility_bus.release_order", { order: order.id });
  }

  get #mayAct() {
    return Object.values(this.site?.lists ?? {}).includes(true);
  }

  get #box() {
    return this.root.querySelector("textarea");
  }

  /** @param {PickUpdate} update */
  #take(update) {
    if (update.is_first) {
      this.picks.clear();
      this.orders.clear();
      this.draft.check();
    }
    this.site = update.site ?? this.site;
    merge(this.picks, update.picks);
    merge(this.orders, update.orders);
    // The order has started, though the answer may have been lost.
    const orders = Object.values(update.orders);
    if (orders.some((order) => order?.request_id === this.draft.requestId)) {
      this.draft.discard();
      this.say("");
    }
  }

  #entry() {
    const label = this.#mayAct ? this.texts.entry : this.texts.search;
    return element(
      "div",
      { class: "row entry" },
      // Unlike an input, it keeps the line breaks of pasted rows.
      element("textarea", {
        class: "grow",
        rows: 1,
        placeholder: label,
        "aria-label": label,
        autocapitalize: "off",
        spellcheck: "false",
        enterkeyhint: "enter",
        "@input": (/** @type {Event} */ event) => this.#handleInput(valueIn(event)),
        "@keydown": (/** @type {KeyboardEvent} */ event) => this.#handleKey(event),
      }),
      this.#mayAct &&
        element(
          "button",
          { "aria-label": this.texts.addLine, "@click": () => this.#submit() },
          icon("playlist-plus"),
        ),
    );
  }

  /** @param {string} text */
  #handleInput(text) {
    clearTimeout(this.#searchTimer);
    if (this.#mayAct && /[\t\n]/.test(text)) this.#submit();
    else this.#searchTimer = setTimeout(() => this.#search(text), SEARCH_DELAY_MS);
  }

  /** @param {KeyboardEvent} event */
  #handleKey(event) {
    // In Chinese, Enter also chooses among the characters on offer.
    if (event.isComposing) return;
    if (event.key === "Escape") this.#emptyBox();
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (this.#mayAct) this.#submit();
    else this.#box?.select();
  }

  /** Returns what was in it. */
  #emptyBox() {
    const box = this.#box;
    const text = box?.value ?? "";
    if (box) box.value = "";
    clearTimeout(this.#searchTimer);
    this.#found = undefined;
    this.redraw();
    return text;
  }

  /** Releases the order with this barcode, or else adds the text's lines to the draft. */
  async #submit(text = this.#emptyBox()) {
    if (!text.trim()) return;
    this.say("");
    const scanned = [...this.orders.values()].filter(
      (order) => order.barcode === text.trim() && !order.ended,
    );
    const held = scanned.find((order) => order.status === "held");
    if (scanned.length) {
      // A second scan of the same tote must not become a line.
      const isReleased = !held || (await this.release(held));
      if (isReleased) this.say(this.texts.released((held ?? scanned[0]).name));
      return;
    }
    try {
      this.#addRows(await this.hass.callWS({ type: "facility_bus/picks/read", text }));
    } catch (failure) {
      await this.complain(failure);
    }
  }

  /** @param {Row[]} rows */
  #addRows(rows) {
    if (this.draft.request) this.complain({ message: this.texts.draftLocked });
    else this.draft.add(rows);
  }

  /** @param {string} text */
  async #search(text) {
    const wanted = text.trim().slice(0, LONGEST_NAME);
    try {
      /** @type {Part[] | undefined} */
      const found = wanted
        ? await this.hass.callWS({ type: "facility_bus/picks/search", text: wanted })
        : undefined;
      if (this.#box?.value === text) this.#found = found;
      this.redraw();
    } catch (failure) {
      await this.complain(failure);
    }
  }

  #foundView() {
    if (!this.#found) return null;
    return element(
      "ul",
      { class: "found", "aria-label": this.texts.search },
      !this.#found.length && element("li", { class: "secondary" }, this.texts.unknownBin),
      this.#found.map((part) => this.#partView(part)),
    );
  }

  /** @param {Part} part */
  #partView(part) {
    const { texts } = this;
    const { item, quantity } = part;
    const locate = async () => {
      if (await this.act("facility_bus.locate", { item })) this.say(texts.blinking(item));
    };
    const pick = () => {
      this.#emptyBox();
      this.act("facility_bus.add_pick", { text: `${quantity} x ${item}`, entity_id: this.target });
    };
    const add = () => {
      this.#emptyBox();
      this.#addRows([{ item, quantity: String(quantity) }]);
    };
    const disabled = !this.isOnline;
    return element(
      "li",
      { key: item },
      element(
        "div",
        { class: "grow" },
        element("div", { class: "item" }, quantity === 1 ? item : `${quantity} × ${item}`),
        element("div", { class: "secondary" }, placeOf(part)),
      ),
      this.#mayAct && [
        element("button", { disabled, "@click": locate }, texts.locate),
        element("button", { disabled, "@click": pick }, texts.pickNow),
        element("button", { disabled, "@click": add }, texts.addToOrder),
      ],
    );
  }
}

/**
 * @template T
 * @param {Map<string, T>} known
 * @param {Record<string, T | null>} changes
 */
function merge(known, changes) {
  for (const [id, value] of Object.entries(changes)) {
    if (value) known.set(id, value);
    else known.delete(id);
  }
}

customElements.define("facility-bus-pick-body", Card);
