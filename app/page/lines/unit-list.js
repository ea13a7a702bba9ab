// Released units as a list, with the shifts and breaks between them.
import { element, table, tableRow, wideRow } from "../dom.js";
import { optionsOf } from "../editing/features.js";
import { capitalised, counted, dayAndTime, timeOfDay } from "../words.js";
import { byShift, shiftName } from "./shift-table.js";

const MOST_FEATURES = 10;

export function inPeriod(units, { day, shift }) {
  return units.filter((unit) => (!day || unit.day === day) && (!shift || unit.shift === shift));
}

// With seconds, if any of the units needs them.
export function clockOf(units, field = "launch_at") {
  const end = units.some((unit) => unit[field] && unit[field].slice(17, 19) !== "00") ? 19 : 16;
  return (unit) => unit[field]?.slice(11, end);
}

function shownFeature(value) {
  if (typeof value === "boolean") return value && "●";
  return value;
}

// Each is a header, and a function that gives a unit's cell.
export function unitColumns(units, instance) {
  const features = [...optionsOf(instance).keys()].slice(0, MOST_FEATURES);
  const marks = (unit) => [unit.held && "▲ held", unit.late && "▲ late"].filter(Boolean).join(" ");
  return [
    ["Launch", clockOf(units)],
    ["Order", (unit) => unit.order],
    units.some((unit) => unit.quantity > 1) && ["Unit", (unit) => `${unit.turn} of ${unit.quantity}`],
    ["Model", (unit) => unit.model],
    ...features.map((name) => [capitalised(name), (unit) => shownFeature(unit.features[name])]),
    units.some((unit) => unit.due) && ["Due", (unit) => unit.due && dayAndTime(unit.due)],
    units.some(marks) && ["Note", (unit) => marks(unit) && element("strong", { className: "flag" }, marks(unit))],
  ].filter(Boolean);
}

// A list that has every unit `showsGaps` between them.
// `shifts` are the board's. A break stands before the first unit whose `time` is after its start. `below` may give a row to follow a unit's.
export function unitList(units, shifts, columns, { time = "launch_at", below = () => null, showsGaps = false } = {}) {
  const [width, rows] = [columns.length + 1, []];
  const breakRow = ({ start, end }) => wideRow(width, "break", `Break, ${timeOfDay(start)} to ${timeOfDay(end)}`);
  for (const own of byShift(units)) {
    const worked = shifts.filter(({ day, shift }) => day === own[0].day && shift === own[0].shift);
    const breaks = worked.flatMap((one) => one.breaks);
    const hours = worked.filter((one) => one.shift).map(({ start, end }) => `, ${timeOfDay(start)} to ${timeOfDay(end)}`);
    rows.push(wideRow(width, "shift", shiftName(own[0]), hours));
    for (const unit of own) {
      while (breaks.length && Date.parse(breaks[0].start) <= Date.parse(unit[time])) rows.push(breakRow(breaks.shift()));
      if (showsGaps && unit.gaps) rows.push(wideRow(width, "break", counted(unit.gaps, "gap")));
      rows.push(tableRow([unit.number, ...columns.map(([, cell]) => cell(unit))]), below(unit, width));
    }
    rows.push(...breaks.map(breakRow));
  }
  return table(["No.", ...columns.map(([header]) => header)], rows);
}
