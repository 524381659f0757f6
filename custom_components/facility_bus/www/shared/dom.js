// Describes elements, and brings the page in line without replacing what a person is using.
// A string is always text. Nothing here can turn one into markup.

/**
 * `class` and other plain names are attributes, `.value` is a property, `@click` is a
 * listener, and `key` tells which element of a list is which.
 * @typedef {Record<string, unknown>} Props
 * @typedef {{tag: string, props: Props, children: (Description | string)[]}} Description
 * @typedef {Description | string | number | false | null | undefined} Single
 * @typedef {Single | Single[]} Child
 */

/** @type {WeakMap<Node, Props>} What each of our elements was last given. */
const GIVEN = new WeakMap();

/**
 * Describes an element. Children that are false, null or undefined are left out.
 * @param {string} tag
 * @param {Props} props
 * @param {...Child} children
 * @returns {Description}
 */
export function element(tag, props = {}, ...children) {
  return { tag, props, children: present(children) };
}

/**
 * Makes a node's children match their descriptions.
 * @param {Element | ShadowRoot} parent
 * @param {Child[]} children
 */
export function render(parent, children) {
  /** @type {Map<string, ChildNode[]>} */
  const unused = new Map();
  for (const node of parent.childNodes) {
    const identity = `${node.nodeName.toLowerCase()} ${GIVEN.get(node)?.key}`;
    const alike = unused.get(identity);
    if (alike) alike.push(node);
    else unused.set(identity, [node]);
  }
  const nodes = present(children).map((child) => {
    const identity =
      typeof child === "string" ? "#text undefined" : `${child.tag} ${child.props.key}`;
    return updated(unused.get(identity)?.shift(), child);
  });
  // First, so that the others need not move: an element that is moved loses the focus.
  for (const node of [...unused.values()].flat()) node.remove();
  let place = parent.firstChild;
  for (const node of nodes) {
    if (node === place) place = node.nextSibling;
    else parent.insertBefore(node, place);
  }
}

/** @param {Child[]} children */
function present(children) {
  return children
    .flat()
    .filter((child) => child !== false && child !== null && child !== undefined)
    .map((child) => (typeof child === "number" ? String(child) : child));
}

/**
 * Returns the node for a description, which is the old one if there is any.
 * @param {ChildNode | undefined} old
 * @param {Description | string} wanted
 */
function updated(old, wanted) {
  if (typeof wanted === "string") {
    if (old && old.nodeValue !== wanted) old.nodeValue = wanted;
    return old ?? document.createTextNode(wanted);
  }
  const node = old instanceof Element ? old : document.createElement(wanted.tag);
  const before = GIVEN.get(node) ?? {};
  GIVEN.set(node, wanted.props);
  // The children come first, since a select's value needs its options.
  render(node, wanted.children);
  for (const name of new Set([...Object.keys(before), ...Object.keys(wanted.props)])) {
    if (before[name] !== wanted.props[name]) setProp(node, name, wanted.props[name]);
  }
  return node;
}

/**
 * @param {Element} node
 * @param {string} name
 * @param {unknown} value
 */
function setProp(node, name, value) {
  if (name === "key") return;
  if (name.startsWith("@")) node.addEventListener(name.slice(1), callNewestListener);
  else if (name.startsWith(".")) Reflect.set(node, name.slice(1), value);
  else if (value === false || value === null || value === undefined) node.removeAttribute(name);
  else node.setAttribute(name, value === true ? "" : String(value));
}

/** @param {Event} event */
function callNewestListener(event) {
  const listener = GIVEN.get(/** @type {Node} */ (event.currentTarget))?.[`@${event.type}`];
  if (typeof listener === "function") listener(event);
}
