// A stretch of the sequence as a table: a button for each unit, and the lanes below.
import { byId, element } from "../dom.js";
import { painted } from "./colours.js";

const CELL_WIDTH = 30;

export const fittingUnits = () => Math.max(5, Math.floor((byId("lanes").querySelector("canvas")?.clientWidth || 600) / CELL_WIDTH));

export const focusChosen = () => byId("close-up").querySelector('[aria-pressed="true"]')?.focus({ preventScroll: true });

function unitCell({ units, colours }, at, { chosen, frozen }) {
  const unit = units[at];
  const names = [...new Set([unit.order, unit.model])].filter(Boolean);
  const button = element("button", {
    type: "button", className: at < frozen ? "unit frozen" : "unit", tabIndex: at === chosen ? 0 : -1, title: names.join(", "),
    ariaLabel: `${at + 1}: ${names.join(", ")}${at < frozen ? ", frozen" : ""}`, ariaPressed: String(at === chosen),
  }, element("span", {}, names[0]));
  const cell = element("td", {}, painted(button, colours.get(unit.model)));
  cell.dataset.at = at;
  return cell;
}

// A run of one value is one cell, so that a paint batch has its name once.
function laneCells({ units, text, colours, broken }, positions) {
  const cells = [];
  for (const at of positions) {
    const mark = text(units[at]);
    if (broken.has(at)) {
      cells.push(element("td", { className: "violation", title: broken.get(at) }, "✕"));
    } else if (colours && at > positions[0] && mark === text(units[at - 1]) && !broken.has(at - 1)) {
      cells.at(-1).colSpan += 1;
    } else {
      const cell = element("td", { title: mark }, mark);
      cells.push(colours ? painted(cell, colours.get(mark)) : cell);
    }
  }
  return cells;
}

export function drawCloseUp([models, ...rules], first, count, state) {
  const positions = Array.from({ length: count }, (_, at) => first + at);
  const row = (label, cells) => element("tr", {}, element("th", { scope: "row", title: label }, label), ...cells);
  const hadFocus = byId("close-up").contains(document.activeElement);
  byId("close-up").replaceChildren(element(
    "table",
    {},
    row("Position", positions.map((at) => element("th", { scope: "col" }, at + 1))),
    row("Unit", positions.map((at) => unitCell(models, at, state))),
    ...rules.map((lane) => row(lane.label, laneCells(lane, positions))),
  ));
  if (hadFocus) focusChosen();
}
