// The rows that the browser keeps. Each list is replaced and never changed, so a pause is a copy.

/** @import { Outcome, Row } from "./types.js" */

/** Of unchanged polls and of the rest, each. */
const KEPT_ROWS = 2000;
/** How far back a fault's twin may lie. */
const MOST_FAULTS_IN_A_ROUND = 64;
/** @type {Outcome[]} */
const SOUND = ["confirmed", "answered", "sent", "reported", "connected"];

/**
 * Both lists have the oldest row first.
 * @typedef {{polls: Row[], others: Row[]}} History
 */

/** @type {History} */
export const EMPTY = { polls: [], others: [] };

/** @param {Row} row */
export function isFault(row) {
  return !SOUND.includes(row.outcome);
}

/**
 * Returns the history with further rows. A fault that only repeats is counted.
 * @param {History} history
 * @param {Row[]} rows
 * @returns {History}
 */
export function withRows(history, rows) {
  const polls = [...history.polls, ...rows.filter((row) => row.is_routine)];
  const others = [...history.others];
  for (const row of rows.filter((each) => !each.is_routine)) {
    const index = findTwin(others, row);
    const [twin] = index < 0 ? [] : others.splice(index, 1);
    others.push(twin ? { ...row, number: twin.number, times: (twin.times ?? 1) + 1 } : row);
  }
  return { polls: polls.slice(-KEPT_ROWS), others: others.slice(-KEPT_ROWS) };
}

/**
 * Returns the rows in the order of their times, the oldest first.
 * @param {History} history
 * @param {boolean} withPolls
 */
export function rowsOf(history, withPolls) {
  const rows = [...history.others, ...(withPolls ? history.polls : [])];
  return rows.sort((first, second) => first.time - second.time);
}

/**
 * Returns where the same fault is, if its line has had nothing but faults since. Or else -1.
 * @param {Row[]} rows
 * @param {Row} row
 */
function findTwin(rows, row) {
  if (!canRepeat(row)) return -1;
  const wanted = gist(row);
  const oldest = Math.max(rows.length - MOST_FAULTS_IN_A_ROUND, 0);
  for (let index = rows.length - 1; index >= oldest; index -= 1) {
    const earlier = rows[index];
    if (earlier.entry_id !== row.entry_id) continue;
    if (!canRepeat(earlier)) return -1;
    if (gist(earlier) === wanted) return index;
  }
  return -1;
}

/**
 * A failing set-up connects anew for each try.
 * @param {Row} row
 */
function canRepeat(row) {
  return isFault(row) || row.outcome === "connected";
}

/**
 * Returns what twins share. A request's bytes may have a running number, so they are left out.
 * @param {Row} row
 */
function gist(row) {
  return JSON.stringify([row.outcome, row.phrases, row.received]);
}
