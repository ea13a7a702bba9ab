// A stretch of the sequence as a table: a button for each unit, and the lanes below.
import { element } from "../dom.js";
import { GAP, joined } from "../words.js";
import { painted } from "./colours.js";

/** @typedef {{first: number, count: number, chosen: number, frozen: number, launches: string[] | null}} Stretch */

const [NARROWEST, WIDEST, LETTER, MARGIN] = [44, 150, 7.6, 12]; // pixels

/** How many units have room in this width, with their names in full. @param {Plan} plan @param {number} width */
export function fittingUnits({ orders, models }, width) {
  const longest = models.reduce((most, model, at) => Math.max(most, (orders[at] ?? model ?? GAP).length), 0);
  return Math.min(
    models.length,
    Math.max(3, Math.floor(width / Math.min(WIDEST, Math.max(NARROWEST, LETTER * longest + MARGIN)))),
  );
}

/** @param {Plan} plan @param {number} at @param {Lane} lane of the models @param {Stretch} stretch */
function unitCell({ orders, models }, at, { colours }, { chosen, frozen }) {
  const [model, names] = [models[at], [...new Set([orders[at], models[at] ?? GAP])].filter(Boolean)];
  const button = element(
    "button",
    {
      type: "button",
      className: joined(["unit", at < frozen && "frozen", !model && "gap"]),
      tabIndex: at === chosen ? 0 : -1,
      title: names.join(", "),
      ariaLabel: `${at + 1}: ${names.join(", ")}${at < frozen ? ", frozen" : ""}`,
      ariaPressed: String(at === chosen),
    },
    names[0],
  );
  const cell = element("td", {}, model ? painted(button, colours?.get(model)) : button);
  cell.dataset.at = String(at);
  return cell;
}

/** A run of one value is one cell, so that a paint batch has its name once. @param {Lane} lane @param {number[]} positions */
function laneCells({ marks, colours, broken, titles }, positions) {
  /** @type {HTMLTableCellElement[]} */
  const cells = [];
  for (const at of positions) {
    if (at in broken) {
      cells.push(element("td", { className: "violation", title: broken[at] }, element("span", {}, "▲")));
    } else if (colours && cells.length && marks[at] === marks[at - 1] && !(at - 1 in broken)) {
      cells[cells.length - 1].colSpan += 1;
    } else {
      cells.push(element("td", { title: titles?.[at] ?? marks[at] }, marks[at]));
      if (colours?.has(marks[at])) painted(cells[cells.length - 1], colours.get(marks[at]));
    }
  }
  return cells;
}

/** @param {Plan} plan @param {Lane[]} lanes @param {Stretch} stretch */
export function closeUp(plan, [models, ...others], stretch) {
  const { first, count, launches } = stretch;
  const positions = Array.from({ length: count }, (_, at) => first + at);
  /** @type {(label: string, cells: Child) => Child} */
  const row = (label, cells) => element("tr", {}, element("th", { scope: "row" }, label), cells);
  return element(
    "table",
    {},
    row(
      "Position",
      positions.map((at) => element("th", { scope: "col" }, at + 1)),
    ),
    launches &&
      row(
        "Launch",
        positions.map((at) => element("td", { className: "plain" }, launches[at]?.slice(11, 16))),
      ),
    row(
      "Unit",
      positions.map((at) => unitCell(plan, at, models, stretch)),
    ),
    others.map((lane) => row(lane.label, laneCells(lane, positions))),
  );
}
