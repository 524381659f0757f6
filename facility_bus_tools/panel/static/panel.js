// Draws the building from the server's stream, and sends clicks back.

import { element as h, update } from "./dom.js";
import { PITCH } from "./matrix.js";
import { opening } from "./opening.js";
import { digit } from "./segments.js";

/** @import { Card, Row, System, Widget, Widgets } from "./view.js" */

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const status = /** @type {HTMLElement} */ (document.querySelector("#status"));

/** @type {{ [T in keyof Widgets]: (widget: Widgets[T]) => Element }} */
const WIDGETS = {
  Lamp: ({ id, label, color, blink }) =>
    h(
      id ? "button" : "span",
      { class: "lamp", "data-id": id, "data-color": color, title: `${label}: ${color ?? "off"}` },
      h("i", { class: blink && "blink" }),
      label,
    ),
  Toggle: ({ id, label, on }) =>
    h("button", { role: "switch", "aria-checked": String(on), "data-id": id }, h("i"), label),
  Button: ({ id, label, color }) =>
    h("button", { class: "key", "data-id": id, "data-color": color }, label),
  Level: ({ id, label, value }) =>
    h(
      "label",
      { class: "level" },
      label,
      id
        ? h("input", { type: "range", min: 0, max: 100, value, "data-id": id })
        : h("progress", { max: 100, value }),
      h("output", {}, `${value} %`),
    ),
  Entry: ({ id, label }) =>
    h("input", { type: "text", placeholder: `${label} ⏎`, "aria-label": label, "data-id": id }),
  Digits: ({ label, cells, color, blink, alphanumeric }) =>
    h(
      "span",
      { class: "digits", role: "img", "data-color": color, "aria-label": `${label} ${cells.join("")}` },
      h(
        "span",
        { class: blink && "blink" },
        cells.map((cell) => (alphanumeric ? h("b", {}, cell) : digit(cell))),
      ),
    ),
  Dots: ({ label, frames, width, height }) =>
    h(
      "figure",
      {},
      h("canvas", { width: width * PITCH, height: height * PITCH, "data-frames": JSON.stringify(frames) }),
      h("figcaption", {}, label),
    ),
  Note: ({ label }) => h("span", { class: "note" }, label),
  Alert: ({ label }) => h("strong", { role: "alert" }, label),
  Opening: opening,
};

/**
 * @template {keyof Widgets} T
 * @param {Widget<T>} widget
 */
const draw = (widget) => WIDGETS[widget.type](widget);

/** @param {Row} row */
const row = ({ label, widgets }) =>
  h(
    "div",
    { class: "row" },
    label && h("h4", {}, label),
    widgets.map(draw),
  );

/** @param {Card} card */
const card = ({ title, subtitle, wide, powered, rows }) =>
  h(
    "article",
    { class: `${wide ? "wide" : ""} ${powered ? "" : "dead"}` },
    h("h3", {}, title, h("small", {}, subtitle)),
    rows.map(row),
  );

/** @param {System} system */
function system({ title, address, plugged, faults, cards }) {
  const active = faults.widgets.filter((widget) => widget.on).length;
  return h(
    "section",
    { class: !plugged && "dead" },
    h("h2", {}, title, h("small", {}, address)),
    h(
      "details",
      {},
      h("summary", { class: active > 0 && "alert" }, active ? `Faults: ${active} on` : "Faults"),
      row({ ...faults, label: "" }),
    ),
    h("div", { class: "cards" }, cards.map(card)),
  );
}

/**
 * @param {HTMLElement} control
 * @param {boolean | number | string} value
 */
async function operate(control, value) {
  const response = await fetch("act", {
    method: "POST",
    body: JSON.stringify({ id: control.dataset.id, value }),
  });
  status.textContent = response.ok ? "Live" : await response.text();
}

main.addEventListener("click", ({ target }) => {
  const button = target instanceof Element && target.closest("button[data-id]");
  if (button instanceof HTMLElement) operate(button, button.getAttribute("aria-checked") === "false");
});
main.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "range") operate(target, target.valueAsNumber);
});
main.addEventListener("keydown", ({ target, key }) => {
  if (target instanceof HTMLInputElement && target.type === "text" && key === "Enter") {
    operate(target, target.value);
    target.value = "";
  }
});

const stream = new EventSource("events");
stream.onopen = () => (status.textContent = "Live");
stream.onerror = () => (status.textContent = "The simulators have stopped");
stream.onmessage = ({ data }) => update(main, h("main", {}, JSON.parse(data).map(system)));
