// Draws every dot matrix on the page: its frames in turn, a wide one scrolling.

export const PITCH = 10;
/** @type {Record<string, string | undefined>} */
const COLORS = { r: "#ff3b30", g: "#35e04a", a: "#ffb300" };
const DARK = "#1d2126";
const TICK_MS = 60;
const STILL_TICKS = 40;

/**
 * Returns the frame that shows at a tick, and its first column in sight.
 * @param {string[][]} frames
 * @param {number} columns
 * @param {number} tick
 */
function frameAt(frames, columns, tick) {
  const widths = frames.map((frame) => Math.max(0, ...frame.map((row) => row.length)));
  const ticks = widths.map((width) => (width > columns ? width + columns : STILL_TICKS));
  let left = tick % (ticks.reduce((sum, each) => sum + each, 0) || 1);
  for (const [index, frame] of frames.entries()) {
    if (left < ticks[index]) return { frame, offset: widths[index] > columns ? left - columns : 0 };
    left -= ticks[index];
  }
  return { frame: [], offset: 0 };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} tick
 */
function draw(canvas, tick) {
  const columns = canvas.width / PITCH;
  const { frame, offset } = frameAt(JSON.parse(canvas.dataset.frames ?? "[]"), columns, tick);

  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  for (let y = 0; y < canvas.height / PITCH; y++) {
    for (let x = 0; x < columns; x++) {
      pen.fillStyle = COLORS[frame[y]?.[x + offset]] ?? DARK;
      pen.beginPath();
      pen.arc((x + 0.5) * PITCH, (y + 0.5) * PITCH, PITCH * 0.4, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

let tick = 0;
setInterval(() => {
  tick++;
  for (const canvas of document.querySelectorAll("canvas")) draw(canvas, tick);
}, TICK_MS);
