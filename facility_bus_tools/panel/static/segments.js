// Seven-segment digits.

import { element } from "./dom.js";

const SHAPES = {
  a: "5,1 17,1 19,3 17,5 5,5 3,3",
  b: "20,4 22,6 22,17 20,19 18,17 18,6",
  c: "20,21 22,23 22,34 20,36 18,34 18,23",
  d: "5,35 17,35 19,37 17,39 5,39 3,37",
  e: "2,21 4,23 4,34 2,36 0,34 0,23",
  f: "2,4 4,6 4,17 2,19 0,17 0,6",
  g: "5,18 17,18 19,20 17,22 5,22 3,20",
};

/** @type {Record<string, string | undefined>} */
const LIT = {
  0: "abcdef", 1: "bc", 2: "abdeg", 3: "abcdg", 4: "bcfg", 5: "acdfg", 6: "acdefg", 7: "abc",
  8: "abcdefg", 9: "abcdfg", A: "abcefg", b: "cdefg", C: "adef", c: "deg", d: "bcdeg",
  E: "adefg", F: "aefg", G: "acdef", H: "bcefg", h: "cefg", I: "ef", i: "c", J: "bcde",
  L: "def", l: "ef", n: "ceg", O: "abcdef", o: "cdeg", P: "abefg", q: "abcfg", r: "eg",
  S: "acdfg", t: "defg", U: "bcdef", u: "cde", y: "bcdfg", "-": "g", _: "d", "=": "dg",
  "[": "adef", "]": "abcd", "(": "adef", ")": "abcd",
};

/** @param {string} cell A character, and perhaps a decimal point. */
export function digit(cell) {
  const [character = " "] = cell;
  const lit = LIT[character] ?? LIT[character.toUpperCase()] ?? LIT[character.toLowerCase()] ?? "";
  return element(
    "svg",
    { viewBox: "0 0 29 40", "aria-hidden": "true" },
    Object.entries(SHAPES).map(([name, points]) =>
      element("polygon", { points, class: lit.includes(name) && "lit" }),
    ),
    element("circle", { cx: 26, cy: 37, r: 2, class: cell.endsWith(".") && "lit" }),
  );
}
