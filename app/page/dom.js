// Everything on the page is built from text nodes, so a name is never read as HTML.

/** @type {(child: Child) => (Node | string)[]} */
function flattened(child) {
  if (Array.isArray(child)) return child.flatMap(flattened);
  return child == null || child === false ? [] : [typeof child === "number" ? String(child) : child];
}

/**
 * Children may come in lists. Those that are null, undefined or false are left out.
 * @template {Element} Parent
 * @param {Parent} node
 * @param {...Child} children
 */
export function fill(node, ...children) {
  node.replaceChildren();
  for (const child of flattened(children)) node.append(child);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Properties<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const node = document.createElement(tag);
  Object.assign(node, properties);
  return fill(node, children);
}

/** @type {(className: string, ...children: Child[]) => HTMLDivElement} */
export const box = (className, ...children) => element("div", { className }, children);

/** @type {(text: Child, href: string, properties?: Properties<HTMLAnchorElement>) => HTMLAnchorElement} */
export const link = (text, href, properties) => element("a", { href, ...properties }, text);

/** @param {...Child} children */
export const hint = (...children) => element("p", { className: "hint" }, children);

/** @param {...Child} children */
export const flag = (...children) => element("strong", { className: "flag" }, children);

/** @type {(title: Child, ...children: Child[]) => HTMLElement} */
export const card = (title, ...children) =>
  element("section", { className: "card" }, element("h2", {}, title), children);

/** @type {(summary: string, ...children: Child[]) => HTMLDetailsElement} */
export const folded = (summary, ...children) => element("details", {}, element("summary", {}, summary), children);

/** @param {Child[]} texts @param {Properties<HTMLUListElement>} [properties] */
export const list = (texts, properties) =>
  element(
    "ul",
    properties,
    texts.map((text) => element("li", {}, text)),
  );

/** @param {[string, Child][]} figures each with its name */
export const figureList = (figures, className = "figures") =>
  element(
    "dl",
    { className },
    figures.map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))),
  );

/** @param {Child[]} cells */
export const tableRow = (cells, className = "") =>
  element(
    "tr",
    { className },
    cells.map((cell) => element("td", {}, cell)),
  );

/** @type {(columns: number, className: string, ...children: Child[]) => HTMLTableRowElement} */
export const wideRow = (columns, className, ...children) =>
  element("tr", { className }, element("td", { colSpan: columns }, children));

/** @param {Child[]} header @param {Child[]} rows Each is a list of cells, or an element. */
export function table(header, rows) {
  const head = element(
    "thead",
    {},
    element(
      "tr",
      {},
      header.map((cell) => element("th", { scope: "col" }, cell)),
    ),
  );
  return element(
    "table",
    {},
    head,
    element(
      "tbody",
      {},
      rows.map((row) => (Array.isArray(row) ? tableRow(row) : row)),
    ),
  );
}

/** A keyboard can scroll it. @param {string} ariaLabel @param {Child} child */
export const scrolling = (ariaLabel, child, className = "") =>
  element("div", { className: `scroll ${className}`, tabIndex: 0, role: "region", ariaLabel }, child);

/** @param {Element} node */
const identity = (node) =>
  `${node.tagName} ${node.ariaLabel || node.id || node.getAttribute("name") || (node.closest("label") ?? node).textContent}`;

/**
 * As `fill`, but it keeps the keyboard's place, and how far the tables are scrolled.
 * @param {HTMLElement} node
 * @param {...Child} children
 */
export function refill(node, ...children) {
  const focused = document.activeElement && node.contains(document.activeElement) && identity(document.activeElement);
  const scrolled = [...node.querySelectorAll(".scroll")].map((one) => one.scrollTop);
  fill(node, children);
  node.querySelectorAll(".scroll").forEach((one, at) => scrolled[at] && (one.scrollTop = scrolled[at]));
  const controls = /** @type {NodeListOf<HTMLElement>} */ (
    node.querySelectorAll("a, button, input, select, textarea, [tabindex]")
  );
  if (focused) [...controls].find((one) => identity(one) === focused)?.focus({ preventScroll: true });
}
