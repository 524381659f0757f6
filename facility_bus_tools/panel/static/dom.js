// Builds elements, and brings the page up to date without replacing what a person is using.

const SVG_TAGS = new Set(["svg", "polygon", "circle", "g", "rect"]);

/**
 * Returns a new element. Attributes and children that are false are left out.
 * @param {string} tag
 * @param {Record<string, string | number | boolean | null | undefined>} attributes
 * @param {...(Node | string | false | (Node | string)[])} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null) node.setAttribute(name, value === true ? "" : `${value}`);
  }
  node.append(...children.flat().filter((child) => child !== false).filter((child) => child !== ""));
  return node;
}

/**
 * Makes one node's children like another's.
 * @param {Node & ParentNode} shown
 * @param {Node} wanted
 */
export function update(shown, wanted) {
  const children = [...wanted.childNodes];
  children.forEach((child, index) => {
    const present = shown.childNodes[index];
    if (!present) shown.append(child);
    else if (present.nodeName !== child.nodeName) present.replaceWith(child);
    else if (!(present instanceof Element && child instanceof Element)) present.nodeValue = child.nodeValue;
    else if (!present.isEqualNode(child)) {
      updateAttributes(present, child);
      update(present, child);
    }
  });
  while (shown.childNodes.length > children.length) shown.lastChild?.remove();
}

/**
 * @param {Element} shown
 * @param {Element} wanted
 */
function updateAttributes(shown, wanted) {
  for (const name of shown.getAttributeNames()) {
    // Whether a list of faults is unfolded is the person's choice.
    if (name !== "open" && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  const isSlider = shown instanceof HTMLInputElement && shown.type === "range";
  if (isSlider && wanted instanceof HTMLInputElement) shown.value = wanted.value;
}
