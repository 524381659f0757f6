// One line's health.

import { element } from "../../shared/dom.js";
import { textsFor } from "./texts.js";

/** @import { Line } from "./types.js" */
/** @import { Wording } from "./words.js" */

const FAULT_COUNTS = /** @type {const} */ (["timeouts", "bad_frames", "reconnects"]);
const MOST_NAMED_UNITS = 8;

/**
 * Describes a card, which is also the button that shows only this line's traffic.
 * @param {Line} line
 * @param {Wording} wording
 * @param {boolean} isChosen
 * @param {() => void} choose
 */
export function lineCard(line, wording, isChosen, choose) {
  const texts = textsFor(wording.language);
  const isPartly = line.state === "up" && line.silent_units.length > 0;
  const roundTrip = line.round_trip_ms === null ? "–" : `${line.round_trip_ms} ms`;
  /** @param {number} number */
  const format = (number) => number.toLocaleString(wording.language);
  return element(
    "button",
    {
      key: line.entry_id,
      class: `line ${isPartly ? "partly" : line.state}`,
      title: texts.onlyThisLine,
      "aria-pressed": String(isChosen),
      "@click": choose,
    },
    element("span", { class: "title" }, line.title),
    element("span", { class: "state" }, texts.states[line.state]),
    line.cause && element("span", { class: "cause" }, wording.explain(line.cause)),
    isPartly && element("span", { class: "cause" }, texts.silentUnits(silentUnits(line))),
    element(
      "span",
      { class: "counts secondary" },
      figure(texts.counts.requests, format(line.requests)),
      FAULT_COUNTS.map((name) => figure(texts.counts[name], format(line[name]), line[name] > 0)),
      figure(texts.counts.round_trip, roundTrip),
    ),
  );
}

/**
 * @param {string} label
 * @param {string} value
 */
function figure(label, value, isBad = false) {
  return element("span", { class: isBad && "bad" }, label, " ", element("span", {}, value));
}

/**
 * Lists the addresses in the units' names, such as 2 for `lt2`.
 * @param {Line} line
 */
function silentUnits(line) {
  const addresses = line.silent_units.map((name) => Number(name.replace(/^\D+/, "")));
  const named = addresses.sort((first, second) => first - second).slice(0, MOST_NAMED_UNITS);
  return named.join(", ") + (addresses.length > named.length ? ", …" : "");
}
