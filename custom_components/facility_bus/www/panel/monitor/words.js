// Makes sentences of the decoders' phrases.

import { inThreeLanguages } from "../../shared/texts.js";
import { isFault } from "./history.js";
import { COMMON } from "./phrases/common.js";
import { RELAYS } from "./phrases/relays.js";
import { SIGNS } from "./phrases/signs.js";
import { TAGS } from "./phrases/tags.js";
import { textsFor } from "./texts.js";

/** @import { Phrase, Row, Value } from "./types.js" */

const PHRASES = { ...COMMON, ...RELAYS, ...TAGS, ...SIGNS };
const columnFor = inThreeLanguages(/** @type {number} */ (0), 1, 2);

/**
 * How to word things. `explain` gives the text of one of the integration's errors.
 * @typedef {{language: string, explain: (error: Phrase) => string}} Wording
 */

/**
 * Returns a row as a sentence, such as "module 2 output 5 on, confirmed in 118 ms".
 * @param {Row} row
 * @param {Wording} wording
 */
export function sentence(row, wording) {
  const texts = textsFor(wording.language);
  const outcome = texts.outcomes[row.outcome].replace("{ms}", String(row.ms));
  const parts = [inWords(row.phrases, wording), outcome].filter(Boolean);
  return parts.join(isFault(row) ? " – " : texts.comma);
}

/**
 * @param {Value} value
 * @param {Wording} wording
 * @returns {string}
 */
function inWords(value, wording) {
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) {
    return value.map((each) => inWords(each, wording)).join(textsFor(wording.language).comma);
  }
  const text = PHRASES[value.key]?.[columnFor(wording.language)];
  if (text === undefined) return wording.explain(value);
  return text.replace(/\{(\w+)\}/g, (_, name) => inWords(value.values[name], wording));
}
