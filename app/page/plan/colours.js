// Colours for any number of values. Every coloured cell also has its value in words.
import { element } from "../dom.js";

// Okabe and Ito's first, and then others that are far from those and from each other.
const DISTINCT = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#f0e442",
  "#5b6670",
  "#7a1fa2",
  "#aaffc3",
  "#800000",
  "#ffd8b1",
  "#000075",
  "#9acd32",
  "#f032e6",
  "#808000",
  "#dcbeff",
  "#111111",
  "#42f4e8",
  "#9a6324",
  "#c4c9ce",
  "#ff6b81",
];
const UNLIKE_PAINTS = ["#ffd8b1", "#dcbeff", "#aaffc3", "#9a6324", "#cc79a7", "#56b4e9"];
const pen = /** @type {CanvasRenderingContext2D} */ (element("canvas").getContext("2d"));

/** @param {string} colour */
function hex(colour) {
  pen.fillStyle = "#0000";
  pen.fillStyle = colour;
  return String(pen.fillStyle);
}

/** A paint that is called teal is shown in teal, if most values are such names. @param {string[]} values */
export function coloursFor(values) {
  const sorted = [...new Set(values)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const named = sorted
    .map((value) => (/^[a-z]+$/i.test(value) ? hex(value) : ""))
    .map((colour, at, all) => (colour.startsWith("#") && all.indexOf(colour) === at ? colour : null));
  const areNames = 2 * named.filter(Boolean).length > named.length;
  const palette = areNames ? UNLIKE_PAINTS : DISTINCT;
  let used = 0;
  const invented = () => palette[used++] ?? hex(`hsl(${used * 137.5} 65% ${[35, 55, 75][used % 3]}%)`);
  return new Map(sorted.map((value, at) => [value, (areNames && named[at]) || invented()]));
}

/** With black or white text, whichever has the better contrast. @param {HTMLElement} node */
export function painted(node, colour = "#ffffff") {
  /** @param {number} share */
  const linear = (share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);
  const [red, green, blue] = [1, 3, 5].map((at) => linear(parseInt(colour.slice(at, at + 2), 16) / 255));
  Object.assign(node.style, {
    background: colour,
    color: 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff",
  });
  return node;
}

/** @param {Map<string, string>} colours */
export const swatches = (colours) =>
  [...colours].map(([value, colour]) => painted(element("bdi", { className: "swatch" }, value), colour));
