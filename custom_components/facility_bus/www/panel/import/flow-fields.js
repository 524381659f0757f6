// The controls for a flow's fields, and the answers that they hold.

import { element } from "../../shared/dom.js";

/** @import { FormField } from "./types.js" */

/**
 * @param {FormField} field
 * @param {string} label
 */
export function control(field, label) {
  const { name, required, selector } = field;
  const values = [field.description?.suggested_value ?? field.default].flat();
  if (selector.boolean) return tick(label, { type: "checkbox", name, checked: values[0] });
  if (!selector.select) {
    const props = selector.file ? { type: "file", ...selector.file } : { value: values[0] };
    return element("label", {}, label, element("input", { ...props, name, required }));
  }
  const { options, multiple, mode } = selector.select;
  if (multiple || mode === "list") {
    const props = multiple ? { type: "checkbox", name } : { type: "radio", name, required };
    const ticks = options.map(({ value, label: text }) =>
      tick(text, { ...props, value, checked: values.includes(value) }),
    );
    return element("fieldset", {}, element("legend", {}, label), ticks);
  }
  const choices = [{ value: "", label: "–" }, ...options].map(({ value, label: text }) =>
    element("option", { value, selected: values.includes(value) }, text),
  );
  return element("label", {}, label, element("select", { name, required }, choices));
}

/**
 * Returns a field's answer, or undefined if it is left empty.
 * @param {FormField} field
 * @param {FormData} form
 */
export function answerOf({ name, selector }, form) {
  if (selector.boolean) return form.has(name);
  return selector.select?.multiple ? form.getAll(name) : form.get(name) || undefined;
}

/**
 * @param {string} label
 * @param {import("../../shared/dom.js").Props} props
 */
function tick(label, props) {
  return element("label", { class: "tick" }, element("input", props), label);
}
