// An order that is being put together.

/** @import { DraftLine, Row, Verdict } from "./types.js" */
/** @import { Card } from "./pick-card.js" */

/** The server takes so many at once, since finding the nearest names is slow. */
const ROWS_PER_CHECK = 25;

/** Does without randomUUID, which a page that came over plain HTTP lacks. */
function newRequestId() {
  return `tablet-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
}

export class Draft {
  /** @type {DraftLine[]} A change replaces its line, so a late verdict finds no old one. */
  lines = [];
  name = "";
  color = "";
  barcode = "";
  allowsUnavailable = false;
  /** @type {Record<string, unknown> | undefined} What was sent, until it is answered. */
  request;
  /** It stays through refusals and changes, so these lines can start only one order. */
  requestId = newRequestId();
  isSending = false;
  #card;
  #isChecking = false;
  #lastKey = 0;

  /** @param {Card} card */
  constructor(card) {
    this.#card = card;
  }

  get refused() {
    return this.lines.filter((line) => line.verdict?.refusal);
  }

  get isReady() {
    return this.lines.length > 0 && this.lines.every((line) => line.verdict?.part);
  }

  /** @param {Row[]} rows */
  add(rows) {
    this.lines.push(...rows.map((row) => ({ ...row, key: ++this.#lastKey })));
    this.check();
  }

  /**
   * @param {number} key
   * @param {Partial<Row>} changes
   */
  change(key, changes) {
    this.lines = this.lines.map((line) =>
      line.key === key ? { ...line, ...changes, verdict: undefined } : line,
    );
    this.check();
  }

  /** @param {DraftLine[]} lines */
  remove(lines) {
    this.lines = this.lines.filter((line) => !lines.includes(line));
    if (!this.lines.length) this.discard();
    this.#card.redraw();
  }

  discard() {
    this.lines = [];
    this.name = this.color = this.barcode = "";
    this.allowsUnavailable = false;
    this.request = undefined;
    this.requestId = newRequestId();
    this.#card.redraw();
  }

  /** Checks all lines anew, since the colour, the bins or the tags have changed. */
  checkAgain() {
    this.lines = this.lines.map((line) => ({ ...line, verdict: undefined }));
    this.check();
  }

  /** Gets a verdict for each line that has none. */
  async check() {
    this.#card.redraw();
    if (this.#isChecking) return;
    this.#isChecking = true;
    try {
      while (this.lines.some((line) => !line.verdict)) await this.#checkSome();
    } catch (failure) {
      await this.#card.complain(failure);
    } finally {
      this.#isChecking = false;
    }
  }

  /**
   * Starts the order. Without an answer it stays as it is, and can only be sent again.
   * @param {boolean} hold
   */
  async start(hold) {
    if (this.isSending || !(this.request || this.isReady)) return;
    this.request ??= this.#newRequest(hold);
    const { request } = this;
    this.isSending = true;
    try {
      await this.#card.call("facility_bus.start_pick", request);
      if (this.request === request) this.discard();
    } catch (failure) {
      // Only Home Assistant's own refusals have a code in words.
      if (typeof Reflect.get(Object(failure), "code") === "string") {
        this.request = undefined;
        this.checkAgain();
      }
      await this.#card.complain(failure);
    } finally {
      this.isSending = false;
      this.#card.redraw();
    }
  }

  /** Gets the next few verdicts. */
  async #checkSome() {
    const lines = this.lines.filter((line) => !line.verdict).slice(0, ROWS_PER_CHECK);
    /** @type {Verdict[]} */
    const verdicts = await this.#card.hass.callWS({
      type: "facility_bus/picks/check",
      rows: lines.map(({ item, quantity }) => ({ item, quantity })),
      ...this.#sharedFields(),
    });
    for (const [index, verdict] of verdicts.entries()) {
      const line = lines[index];
      if (verdict.refusal) line.cause = await this.#card.explain(verdict.refusal);
      line.verdict = verdict;
      if (verdict.part && line.quantity === undefined) {
        line.item = verdict.part.item;
        line.quantity = String(verdict.part.quantity);
      }
    }
    this.#card.redraw();
  }

  /** Returns what the check and the start must agree on. */
  #sharedFields() {
    const color = this.color || undefined;
    return { entity_id: this.#card.target, color, allow_unavailable: this.allowsUnavailable };
  }

  /** @param {boolean} hold */
  #newRequest(hold) {
    return {
      ...this.#sharedFields(),
      request_id: this.requestId,
      order: this.name.trim() || new Date().toLocaleTimeString(this.#card.hass.language),
      barcode: this.barcode.trim() || undefined,
      hold,
      lines: this.lines.map(({ item, reference, verdict }) => ({
        item,
        reference,
        quantity: verdict?.part?.quantity,
      })),
    };
  }
}
