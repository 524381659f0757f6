// Draws a blind, a roller door or a door, as far open as it is.

import { element as h } from "./dom.js";

const WIDTH = 120;
const HEIGHT = 90;
// An open one leaves this much of itself in sight.
const STUB = 8;

/**
 * Returns slats that roll up out of the frame.
 * @param {number} percent
 * @param {number} pitch The height of one slat.
 */
function slats(percent, pitch) {
  const lift = ((HEIGHT - STUB) * percent) / 100;
  const rows = Array.from({ length: HEIGHT / pitch }, (_, row) =>
    h("rect", { y: row * pitch, width: WIDTH, height: pitch - 1 }),
  );
  return h("g", { class: "leaf", transform: `translate(0 ${-lift})` }, rows);
}

/**
 * Returns a door between two walls, which narrows as it swings on its left edge.
 * @param {number} percent
 */
function swingingLeaf(percent) {
  const wall = 36;
  const width = WIDTH - 2 * wall;
  const narrowed = Math.cos((percent / 100) * Math.acos(STUB / width));
  return h(
    "g",
    {},
    h("rect", { class: "wall", width: wall, height: HEIGHT }),
    h("rect", { class: "wall", x: WIDTH - wall, width: wall, height: HEIGHT }),
    h(
      "g",
      { class: "leaf", transform: `translate(${wall} 0) scale(${narrowed} 1)` },
      h("rect", { width, height: HEIGHT }),
      h("circle", { cx: width - 7, cy: HEIGHT / 2, r: 2.5 }),
    ),
  );
}

const LEAVES = {
  blind: (/** @type {number} */ percent) => slats(percent, 6),
  roller: (/** @type {number} */ percent) => slats(percent, 15),
  door: swingingLeaf,
};

/**
 * Returns the drawing and its caption. A screen reader announces the status only,
 * since the percentage changes ten times a second.
 * @param {{label: string, shape: keyof typeof LEAVES, percent: number, status: string}} widget
 */
export function opening({ label, shape, percent, status }) {
  return h(
    "figure",
    { class: `opening ${shape}` },
    h(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${label}: ${percent} % open` },
      LEAVES[shape](percent),
    ),
    h("figcaption", {}, h("span", { role: "status" }, status), h("span", {}, `${percent} %`)),
  );
}
