// A keyboard-wedge scanner types its code and presses Enter, wherever the focus happens to be.

const OWN_KEYS = "input, textarea, select, dialog, [contenteditable], [role=dialog], [role=menu]";

/** Keys that follow each other sooner belong to one code. */
const PAUSE_MS = 1000;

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
