// The file for a bug report. It is in English, and names no host, port or title.

import { isFault } from "./history.js";
import { sentence } from "./words.js";

/** @import { Line, Row } from "./types.js" */
/** @import { Wording } from "./words.js" */

/** @type {Wording} An error's own text would have the entry's title in it. */
const WORDING = { language: "en", explain: (error) => error.key };

/**
 * Lets the browser save the lines' health and these rows.
 * @param {Line[]} lines
 * @param {Row[]} rows
 * @param {number} lost
 */
export function saveReport(lines, rows, lost) {
  const labels = new Map(lines.map((line, index) => [line.entry_id, `line ${index + 1}`]));
  const text = [
    `Facility Bus monitor, saved ${new Date().toISOString()}, frames lost: ${lost}`,
    "",
    ...lines.map((line) => `${labels.get(line.entry_id)}: ${describeLine(line)}`),
    "",
    ...rows.map((row) => describeRow(row, labels.get(row.entry_id) ?? "removed line")),
    "",
  ].join("\n");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  link.download = "facility-bus-monitor.txt";
  link.click();
  URL.revokeObjectURL(link.href);
}

/** @param {Line} line */
function describeLine({ entry_id: _id, title: _title, cause, ...rest }) {
  return JSON.stringify({ ...rest, cause: cause?.key });
}

/**
 * @param {Row} row
 * @param {string} label
 */
function describeRow(row, label) {
  const time = new Date(row.time * 1000).toISOString();
  const times = row.times ? ` (${row.times} times)` : "";
  return [
    `${time} ${isFault(row) ? "!" : " "} ${label}: ${sentence(row, WORDING)}${times}`,
    row.sent && `    sent     ${row.sent}`,
    row.received && `    received ${row.received}`,
  ]
    .filter(Boolean)
    .join("\n");
}
