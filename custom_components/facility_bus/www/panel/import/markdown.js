// Describes the little Markdown that the import's forms use. Whatever else there is stays text.

import { element } from "../../shared/dom.js";

// An escaped character, bold text, or a link to one of our own downloads.
const INLINE = /\\(.)|\*\*(.+?)\*\*|<a href="(\/api\/facility_bus\/[^"]+)"[^>]*>([^<]+)<\/a>/;
const CELL = /(?:\\.|[^\\|])+/g;

/** @param {string} text */
export function markdown(text) {
  const blocks = text.split(/\n\s*\n/).filter((block) => block.trim());
  return blocks.map((block) => {
    const lines = block.trim().split("\n");
    if (lines[0].startsWith("|")) return table(lines);
    if (!lines[0].startsWith("- ")) return element("p", {}, inline(lines.join(" ")));
    return element("ul", {}, lines.map((line) => element("li", {}, inline(line.slice(2)))));
  });
}

/** @param {string[]} lines The header, its rule, and the rows. */
function table([header, , ...rows]) {
  /** @type {(line: string, tag: string) => ReturnType<typeof element>} */
  const row = (line, tag) =>
    element("tr", {}, (line.match(CELL) ?? []).map((cell) => element(tag, {}, inline(cell))));
  return element(
    "table",
    {},
    element("thead", {}, row(header, "th")),
    element("tbody", {}, rows.map((line) => row(line, "td"))),
  );
}

/** @param {string} text */
function inline(text) {
  const parts = [];
  let rest = text;
  for (let match = INLINE.exec(rest); match; match = INLINE.exec(rest)) {
    const [whole, escaped, bold, href, label] = match;
    parts.push(rest.slice(0, match.index), escaped);
    if (bold) parts.push(element("strong", {}, bold));
    if (href) parts.push(element("a", { href, target: "_blank" }, label));
    rest = rest.slice(match.index + whole.length);
  }
  return [...parts, rest];
}
