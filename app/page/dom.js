// Everything on the page is built from text nodes, so a name is never read as HTML.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function linkButton(text, ariaLabel, onclick) {
  return element("button", { type: "button", className: "link", ariaLabel, onclick }, text);
}

export function fillList(id, texts) {
  byId(id).replaceChildren(...texts.map((text) => element("li", {}, text)));
}

export function fillTable(id, header, rows) {
  const body = element("tbody");
  for (const row of rows) body.append(element("tr", {}, ...row.map((cell) => element("td", {}, cell ?? ""))));
  const head = element("thead", {}, element("tr", {}, ...header.map((cell) => element("th", { scope: "col" }, cell))));
  byId(id).replaceChildren(element("table", {}, head, body));
}

const ordinary = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const large = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export function number(value) {
  const size = Math.abs(value);
  return size < 1e-9 ? "0" : (size < 1 ? small : size < 1000 ? ordinary : large).format(value);
}

// A function that writes a time of this line, with its unit if that is known.
export const timeIn = ({ time_unit: unit }) => (value) => number(value) + (unit ? ` ${unit}` : "");

// The same for a sum of work, rounded as the verdict rounds it.
export const workIn = ({ time_unit: unit }) => (value) => {
  const seconds = value * { s: 1, min: 60, h: 3600 }[unit];
  if (!unit) return number(value);
  const [figure, word] = seconds < 120 ? [seconds, "s"] : [seconds / 60, "minutes"];
  return `${number(Number(figure.toFixed(figure < 10 ? 1 : 0)))} ${word}`;
};

export const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.001 ? 3 : 1)} %`;

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// As the plant's clock shows it, wherever the browser is.
export const clockTime = (moment) => moment.slice(0, 19).replace("T", " ").replace(/(:\d\d)[+Z-].*/, "$1");
