// Keeps a tablet on its tab while others come and go.
// Home Assistant holds on to a tab's position, and looks at the address only when that changes.

/** @import { Layout } from "./types.js" */

/** @type {unknown[] | undefined} The paths of the tabs, as last laid out. */
let knownPaths;

/** @param {Layout[]} views Those that Home Assistant is about to show. */
export function stayOnTab(views) {
  const before = knownPaths;
  knownPaths = views.map((view) => view.path);
  const path = decodeURI(location.pathname.split("/")[2] ?? "");
  if (before && before.indexOf(path) !== knownPaths.indexOf(path)) setTimeout(renewAddress);
}

/** Adds or drops a final slash, which leads to the same tab. */
function renewAddress() {
  const { pathname, search } = location;
  const renewed = pathname.endsWith("/") ? pathname.slice(0, -1) : `${pathname}/`;
  history.replaceState(history.state, "", renewed + search);
  window.dispatchEvent(new CustomEvent("location-changed", { detail: { replace: true } }));
}
