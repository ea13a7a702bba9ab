// A stretch of the sequence as a table: a button for each unit, and the lanes below.
import { byId, element, fill } from "../dom.js";
import { GAP, timeOfDay } from "../words.js";
import { painted } from "./colours.js";

const [NARROWEST, WIDEST, LETTER, MARGIN] = [44, 150, 7.6, 12]; // pixels

// How many of these units have room, with their names in full.
export function fittingUnits(units) {
  const longest = units.reduce((most, unit) => Math.max(most, (unit.order ?? unit.model ?? GAP).length), 0);
  const width = Math.min(WIDEST, Math.max(NARROWEST, LETTER * longest + MARGIN));
  return Math.max(3, Math.floor((byId("lanes").querySelector("canvas")?.clientWidth || 600) / width));
}

export const focusChosen = () => byId("close-up").querySelector('[aria-pressed="true"]')?.focus({ preventScroll: true });

function unitCell({ units, colours }, at, { chosen, frozen }) {
  const unit = units[at];
  const names = [...new Set([unit.order, unit.model ?? GAP])].filter(Boolean);
  const button = element("button", {
    type: "button", className: at < frozen ? "unit frozen" : "unit", tabIndex: at === chosen ? 0 : -1, title: names.join(", "),
    ariaLabel: `${at + 1}: ${names.join(", ")}${at < frozen ? ", frozen" : ""}`, ariaPressed: String(at === chosen),
  }, names[0]);
  const cell = element("td", {}, unit.model ? painted(button, colours.get(unit.model)) : button);
  button.classList.toggle("gap", !unit.model);
  cell.dataset.at = at;
  return cell;
}

// A run of one value is one cell, so that a paint batch has its name once.
function laneCells({ units, text, colours, broken, title }, positions) {
  const cells = [];
  for (const at of positions) {
    const mark = text(units[at], at);
    if (broken.has(at)) {
      cells.push(element("td", { className: "violation", title: broken.get(at) }, element("span", {}, "▲")));
    } else if (colours && at > positions[0] && mark === text(units[at - 1], at - 1) && !broken.has(at - 1)) {
      cells.at(-1).colSpan += 1;
    } else {
      const cell = element("td", { title: title?.(at) ?? mark }, mark);
      cells.push(colours?.has(mark) ? painted(cell, colours.get(mark)) : cell);
    }
  }
  return cells;
}

export function drawCloseUp([models, ...rules], first, count, state) {
  const positions = Array.from({ length: count }, (_, at) => first + at);
  const row = (label, cells) => element("tr", {}, element("th", { scope: "row" }, label), cells);
  const hadFocus = byId("close-up").contains(document.activeElement);
  fill(byId("close-up"), element(
    "table",
    {},
    row("Position", positions.map((at) => element("th", { scope: "col" }, at + 1))),
    state.launches && row("Launch", positions.map((at) => element("td", { className: "plain" }, timeOfDay(state.launches[at] ?? "")))),
    row("Unit", positions.map((at) => unitCell(models, at, state))),
    rules.map((lane) => row(lane.label, laneCells(lane, positions))),
  ));
  if (hadFocus) focusChosen();
}
