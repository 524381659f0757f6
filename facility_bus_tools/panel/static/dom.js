// Builds elements, and brings the page up to date without replacing what a person is using.

const SVG_TAGS = new Set(["svg", "polygon", "circle", "g", "rect"]);

export function element(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child !== false && child !== ""));
  return node;
}

export function update(shown, wanted) {
  const children = [...wanted.childNodes];
  children.forEach((child, index) => {
    const present = shown.childNodes[index];
    if (!present) shown.append(child);
    else if (present.nodeName !== child.nodeName) present.replaceWith(child);
    else if (child.nodeType === Node.TEXT_NODE) present.data = child.data;
    else if (!present.isEqualNode(child)) {
      updateAttributes(present, child);
      update(present, child);
    }
  });
  while (shown.childNodes.length > children.length) shown.lastChild.remove();
}

function updateAttributes(shown, wanted) {
  for (const name of shown.getAttributeNames()) {
    // Whether a list of faults is unfolded is the person's choice.
    if (name !== "open" && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  if (shown.type === "range") shown.value = wanted.value;
}
