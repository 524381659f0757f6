// Draws every dot matrix on the page: its frames in turn, a wide one scrolling.

export const PITCH = 10;
const COLORS = { r: "#ff3b30", g: "#35e04a", a: "#ffb300" };
const DARK = "#1d2126";
const TICK_MS = 60;
const STILL_TICKS = 40;

function draw(canvas, tick) {
  const frames = JSON.parse(canvas.dataset.frames);
  const columns = canvas.width / PITCH;
  const widthOf = (frame) => Math.max(0, ...frame.map((row) => row.length));
  const ticksOf = (frame) => (widthOf(frame) > columns ? widthOf(frame) + columns : STILL_TICKS);

  let left = tick % (frames.reduce((sum, frame) => sum + ticksOf(frame), 0) || 1);
  const frame = frames.find((each) => left < ticksOf(each) || ((left -= ticksOf(each)), false)) ?? [];
  const offset = widthOf(frame) > columns ? left - columns : 0;

  const pen = canvas.getContext("2d");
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
