// Describes the order that is being put together, with each refused line's cause.

import { element } from "../shared/dom.js";
import { iconButton, valueIn } from "./base-card.js";
import { foldButton, placeOf } from "./orders-view.js";

/** @import { Card } from "./pick-card.js" */
/** @import { DraftLine } from "./types.js" */

/** Further lines are shown on request, or once they have been refused. */
const MOST_SHOWN = 50;
const DRAFT = "draft";

/** @param {Card} card */
export function draftView(card) {
  const { draft, texts } = card;
  if (!draft.lines.length) return null;
  const { refused } = draft;
  const shown = draft.lines.filter(
    (line, index) => index < MOST_SHOWN || line.cause || card.unfolded.has(DRAFT),
  );
  return element(
    "section",
    { class: "draft", "aria-label": texts.newOrder },
    element(
      "div",
      { class: "row" },
      element("h3", {}, texts.newOrder),
      element("span", { class: "grow secondary" }, texts.lineCount(draft.lines.length)),
      refused.length > 0 &&
        element("strong", { class: "refusals", role: "alert" }, texts.refusedCount(refused.length)),
    ),
    element(
      "fieldset",
      { disabled: !!draft.request },
      element(
        "ul",
        {},
        shown.map((line) => lineView(card, line)),
      ),
      draft.lines.length > MOST_SHOWN && foldButton(card, DRAFT, draft.lines.length),
      settings(card),
    ),
    !!draft.request && !draft.isSending && element("p", { class: "notice" }, texts.unanswered),
    buttons(card),
  );
}

/**
 * @param {Card} card
 * @param {DraftLine} line
 */
function lineView({ draft, texts, handleQuantityKey }, line) {
  const { key, item, quantity, verdict } = line;
  const part = verdict?.part;
  const isUnknown = verdict?.refusal?.translation_key === "unknown_bin";
  const details = part ? [part.name !== item && item, placeOf(part), line.reference] : [];
  return element(
    "li",
    { key, class: verdict?.refusal ? "refused" : null, "aria-busy": String(!verdict) },
    element("input", {
      class: "amount",
      inputmode: "numeric",
      maxlength: 20,
      "aria-label": texts.quantityOf(item),
      disabled: quantity === undefined,
      ".value": quantity ?? "",
      "@input": (/** @type {Event} */ event) => draft.change(key, { quantity: valueIn(event) }),
      "@keydown": handleQuantityKey,
    }),
    element(
      "div",
      { class: "grow" },
      element("div", { class: "item" }, part?.name ?? item),
      element("div", { class: "secondary" }, details.filter(Boolean).join(" · ")),
      verdict?.refusal && element("div", {}, isUnknown ? texts.unknownBin : line.cause),
      element(
        "div",
        { class: "row nearest" },
        (verdict?.nearest ?? []).map((near) => {
          const changes = { item: near.item, quantity: quantity ?? String(near.quantity) };
          return element("button", { "@click": () => draft.change(key, changes) }, near.item);
        }),
      ),
    ),
    iconButton("close", texts.remove(item), { "@click": () => draft.remove([line]) }),
  );
}

/** @param {Card} card */
function settings(card) {
  const { draft, texts, site } = card;
  /** @type {(name: "name" | "barcode", label: string) => ReturnType<typeof element>} */
  const field = (name, label) =>
    element(
      "label",
      {},
      label,
      element("input", {
        maxlength: 255,
        placeholder: texts.optional,
        ".value": draft[name],
        "@input": (/** @type {Event} */ event) => {
          draft[name] = valueIn(event);
          card.redraw();
        },
      }),
    );
  /** @param {Event} event */
  const chooseColor = (event) => {
    draft.color = valueIn(event);
    draft.checkAgain();
  };
  const toggleUnavailable = () => {
    draft.allowsUnavailable = !draft.allowsUnavailable;
    draft.checkAgain();
  };
  /** @type {Record<string, string>} */
  const colorNames = texts.colors;
  return element(
    "div",
    { class: "row settings" },
    field("name", texts.orderName),
    element(
      "label",
      {},
      texts.color,
      element(
        "select",
        { "aria-label": texts.color, ".value": draft.color, "@change": chooseColor },
        element("option", { value: "" }, texts.usualColor),
        (site?.colors ?? []).map((value) =>
          element("option", { value }, colorNames[value] ?? value),
        ),
      ),
    ),
    field("barcode", texts.barcode),
    (draft.allowsUnavailable || draft.lines.some((line) => line.verdict?.is_down)) &&
      element(
        "label",
        { class: "choice" },
        element("input", {
          type: "checkbox",
          ".checked": draft.allowsUnavailable,
          "@change": toggleUnavailable,
        }),
        texts.allowUnavailable,
      ),
  );
}

/** @param {Card} card */
function buttons(card) {
  const { draft, texts } = card;
  const isBusy = draft.isSending || !card.isOnline;
  const disabled = isBusy || !(draft.request || draft.isReady);
  const isUnanswered = draft.request && !draft.isSending;
  const discard = () => card.ask(texts.askDiscard, texts.discard, () => draft.discard());
  return element(
    "div",
    { class: "row buttons" },
    element(
      "button",
      { class: "danger", disabled: draft.isSending, "@click": discard },
      texts.discard,
    ),
    draft.refused.length > 0 &&
      !draft.request &&
      element("button", { key: "check", "@click": () => draft.checkAgain() }, texts.checkAgain),
    // On a phone, these two go to the next line together.
    element(
      "div",
      { key: "send", class: "row" },
      !isUnanswered &&
        element("button", { key: "hold", disabled, "@click": () => draft.start(true) }, texts.hold),
      element(
        "button",
        { key: "start", class: "primary", disabled, "@click": () => draft.start(false) },
        isUnanswered ? texts.sendAgain : texts.start,
      ),
    ),
  );
}
