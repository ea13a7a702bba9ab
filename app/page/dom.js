// Everything on the page is built from text nodes, so a name is never read as HTML.

export const byId = (id) => document.getElementById(id);

// Children may come in lists. Those that are null, undefined or false are left out.
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

export const element = (tag, properties = {}, ...children) => fill(Object.assign(document.createElement(tag), properties), children);

export const link = (text, href, properties = {}) => element("a", { href, ...properties }, text);

export const hint = (...children) => element("p", { className: "hint" }, children);

export const card = (title, ...children) => element("section", { className: "card" }, element("h2", {}, title), children);

export const items = (texts) => texts.map((text) => element("li", {}, text));

export const warningList = (texts) => element("ul", { className: "warnings" }, items(texts));

export const fillList = (id, texts) => fill(byId(id), items(texts));

export function linkButton(text, ariaLabel, onclick) {
  return element("button", { type: "button", className: "link", ariaLabel, onclick }, text);
}

export const tableRow = (cells, properties = {}) => element("tr", properties, cells.map((cell) => element("td", {}, cell)));

export const wideRow = (columns, className, ...children) => element("tr", { className }, element("td", { colSpan: columns }, children));

// A row is a list of cells, or an element.
export function table(header, rows) {
  const head = element("thead", {}, element("tr", {}, header.map((cell) => element("th", { scope: "col" }, cell))));
  return element("table", {}, head, element("tbody", {}, rows.map((row) => (Array.isArray(row) ? tableRow(row) : row))));
}

export const fillTable = (id, header, rows) => fill(byId(id), table(header, rows));

// A keyboard can scroll it.
export function scrolling(ariaLabel, child, className = "scroll") {
  return element("div", { className, tabIndex: 0, role: "region", ariaLabel }, child);
}

// Filling `node` again would lose the keyboard's place in it, and how far its tables are scrolled.
export function keepingPlace(node, refill) {
  const label = node.contains(document.activeElement) && document.activeElement.ariaLabel;
  const scrolled = [...node.querySelectorAll(".scroll")].map((one) => one.scrollTop);
  refill();
  node.querySelectorAll(".scroll").forEach((one, at) => { one.scrollTop = scrolled[at] ?? 0; });
  if (label) [...node.querySelectorAll("[aria-label]")].find((one) => one.ariaLabel === label)?.focus({ preventScroll: true });
}
