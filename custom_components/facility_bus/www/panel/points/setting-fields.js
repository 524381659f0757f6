// The controls for a point's settings, under the names that the options give them.

import { element } from "../../shared/dom.js";
import { choiceName } from "./directory.js";
import { textsFor } from "./texts.js";

/** @import { Hass } from "../../shared/types.js" */
/** @import { Field, Row } from "./types.js" */

/**
 * Describes a list to choose from.
 * @param {string[][]} choices Each is a value and its label.
 * @param {string} chosen
 * @param {(value: string) => void} onChange
 * @param {import("../../shared/dom.js").Props} props
 */
export function dropdown(choices, chosen, onChange, props = {}) {
  return element(
    "select",
    { ...props, "@change": (/** @type {Event} */ event) => onChange(inputOf(event).value) },
    choices.map(([value, label]) =>
      element("option", { key: value, value, ".selected": value === chosen }, label),
    ),
  );
}

/**
 * Describes a tick box with its label.
 * @param {string} label
 * @param {boolean} isChecked
 * @param {(isChecked: boolean) => void} onChange
 */
export function checkbox(label, isChecked, onChange) {
  const change = (/** @type {Event} */ event) => onChange(inputOf(event).checked);
  return element(
    "label",
    { class: "tick" },
    element("input", { type: "checkbox", ".checked": isChecked, "@change": change }),
    label,
  );
}

/** @param {Event} event */
export function inputOf(event) {
  return /** @type {HTMLInputElement} */ (event.target);
}

/**
 * @param {Hass} hass
 * @param {Row} row
 * @param {Field} field With the value to show.
 * @param {(value: string) => void} onChange
 */
export function settingField(hass, row, field, onChange) {
  const isOfKind = field.type === "seconds" || field.type === "partner";
  const step = `component.facility_bus.options.step.${isOfKind ? "kind" : "point"}_settings`;
  const label = hass.localize(`${step}.data.${field.key}`) || field.key;
  const help =
    field.key === "kind"
      ? field.value === "light" && textsFor(hass.language).lightKind
      : hass.localize(`${step}.data_description.${field.key}`);
  const control =
    field.type === "flag"
      ? checkbox(label, field.value === "yes", (isOn) => onChange(isOn ? "yes" : "no"))
      : element(
          "label",
          {},
          field.type === "seconds" ? `${label} (s)` : label,
          valueControl(hass, row, field, onChange),
        );
  return element("div", { key: field.key }, control, help && element("small", {}, help));
}

/**
 * @param {Hass} hass
 * @param {Row} row
 * @param {Field} field
 * @param {(value: string) => void} onChange
 */
function valueControl(hass, row, { key, type, value, choices = [] }, onChange) {
  if (type === "seconds") {
    const input = (/** @type {Event} */ event) => onChange(inputOf(event).value);
    return element("input", { name: key, inputmode: "decimal", ".value": value, "@input": input });
  }
  if (type === "choice") {
    const labelled = choices.map((each) => [each, choiceName(hass, key, each)]);
    return dropdown(labelled, value, onChange, { name: key });
  }
  const names = new Map(row.entry.rows.map((each) => [each.point, each.name]));
  const partners = choices.map((id) => [id, names.get(id) ? `${id}: ${names.get(id)}` : id]);
  return dropdown([["", "–"], ...partners], value, onChange, { name: key });
}
