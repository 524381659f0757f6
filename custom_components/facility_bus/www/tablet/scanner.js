// A keyboard-wedge scanner types its code and presses Enter, wherever the focus happens to be.

const OWN_KEYS = "input, textarea, select, dialog, [contenteditable], [role=dialog], [role=menu]";

/** Keys that follow each other sooner belong to one code. */
const PAUSE_MS = 1000;
/** No person types so many keys with less than this between them. */
const SCAN_GAP_MS = 50;
const SHORTEST_SCAN = 4;

/**
 * Sends typing that nothing else is waiting for to a box, and returns what ends that.
 * @param {() => HTMLTextAreaElement | null} findBox
 */
export function catchScans(findBox) {
  let lastKey = performance.now();
  /** @param {KeyboardEvent} event */
  function redirect(event) {
    const isNewCode = event.timeStamp - lastKey > PAUSE_MS;
    lastKey = event.timeStamp;
    // The space bar presses buttons.
    if (!/^\S$/.test(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.composedPath().some((node) => node instanceof Element && node.matches(OWN_KEYS))) {
      return;
    }
    const box = findBox();
    if (!box?.offsetParent) return;
    // Home Assistant takes single letters as shortcuts, and a second card must not get it too.
    event.stopImmediatePropagation();
    box.focus();
    if (isNewCode) box.select();
  }
  window.addEventListener("keydown", redirect, { capture: true });
  return () => window.removeEventListener("keydown", redirect, { capture: true });
}

/**
 * Returns a key listener for fields that no scan is meant for, such as a quantity.
 * At Enter it takes a scan out of the field again, and passes it on.
 * @param {(code: string) => void} onEnter Gets no code if a person has pressed it.
 */
export function passScansOn(onEnter) {
  let lastKey = 0;
  let code = "";
  let valueBefore = "";
  /** @param {KeyboardEvent} event */
  return (event) => {
    const field = /** @type {HTMLInputElement} */ (event.target);
    if (event.timeStamp - lastKey > SCAN_GAP_MS) code = "";
    lastKey = event.timeStamp;
    if (!code) valueBefore = field.value;
    if (event.key.length === 1) code += event.key;
    if (event.key !== "Enter" || event.isComposing) return;
    // The focus moves on, and the key must not follow it.
    event.preventDefault();
    const isScan = code.length >= SHORTEST_SCAN;
    if (isScan) {
      field.value = valueBefore;
      field.dispatchEvent(new Event("input"));
    }
    onEnter(isScan ? code : "");
    code = "";
  };
}
