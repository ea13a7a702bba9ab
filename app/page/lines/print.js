// Lists of the plan that holds, to print or download: the launch list, a supplier's call-off, and a station's need of a helper.
import { here, note } from "../address.js";
import { download, json } from "../api.js";
import { element, fill, hint, keepingPlace, wideRow } from "../dom.js";
import { featuresOf } from "../editing/features.js";
import { button, buttons, field, fields, numberInput, select } from "../forms.js";
import { showError } from "../messages.js";
import { counted, dayName, doneAt, number, shownValue, timeIn } from "../words.js";
import { shiftName } from "./shift-table.js";
import { clockOf, inPeriod, unitColumns, unitList } from "./unit-list.js";

const KINDS = [["launches", "Launch list"], ["call-off", "A supplier's call-off"], ["helper", "When a station needs a helper"]];
const ALL_DAYS = "all";
const WORTH_A_HELPER = 0.02; // of a takt

const distinct = (values) => [...new Set(values)].filter((value) => value != null);

// The choices in the address that the line allows, and the options for each.
function choicesOf({ units, instance }) {
  const [{ query }, options, chosen] = [here(), {}, {}];
  const offer = (name, label, values) => {
    const pairs = values.map((one) => (Array.isArray(one) ? one : [one, one]));
    options[name] = [label, pairs];
    chosen[name] = (pairs.find(([value]) => value === query[name]) ?? pairs[0])?.[0];
  };
  offer("list", "List", instance.stations?.length ? KINDS : KINDS.slice(0, 2));
  offer("day", "Day", [...distinct(units.map((unit) => unit.day)).map((day) => [day, dayName(day)]), [ALL_DAYS, "All days"]]);
  if (chosen.day === ALL_DAYS) chosen.day = null;
  offer("shift", "Shift", [["", "All shifts"], ...distinct(inPeriod(units, chosen).map((unit) => unit.shift))]);
  if (chosen.list === "call-off") {
    const features = featuresOf(instance);
    offer("feature", "Units with", [...features.keys()].filter((name) => name !== "order"));
    offer("value", "Value", [...features.get(chosen.feature)].filter((value) => value !== false).map((value) => [String(value), shownValue(value)]));
  }
  if (chosen.list === "helper") {
    offer("station", "Station", instance.stations.map((station) => station.name));
    chosen.least = Number(query.least ?? (WORTH_A_HELPER * instance.launch_interval).toPrecision(2));
  }
  return { options, chosen };
}

function controls(board, changed) {
  const { options, chosen } = choicesOf(board);
  const properties = (name, ariaLabel, value) => ({ ariaLabel, value, onchange: ({ target }) => changed({ [name]: target.value }) });
  const least = `From this much utility work (${board.instance.time_unit})`;
  return fields(
    Object.entries(options).map(([name, [label, pairs]]) => field(label, select(pairs, properties(name, label, chosen[name] ?? ALL_DAYS)))),
    chosen.list === "helper" && field(least, numberInput(properties("least", least, chosen.least))),
  );
}

function sequencePath(line, { day, feature, value, station }, more = {}) {
  return `${line.path}/sequence?${new URLSearchParams(Object.entries({ day, feature, value, station, ...more }).filter(([, one]) => one))}`;
}

// Each gives the sheet's `title`, its `units` and `columns`, and perhaps the `release`, the field of `time` that it goes by, and `showsGaps`.
const SHEETS = {
  launches(line, chosen) {
    const units = inPeriod(line.board.units, chosen);
    return { title: "Launch list", showsGaps: true, units, columns: unitColumns(units, line.board.instance) };
  },

  "call-off"(line, { feature, value, ...period }) {
    const has = (unit) => String(unit.features[feature] ?? unit[feature]).toLowerCase() === value?.toLowerCase();
    const units = inPeriod(line.board.units, period).filter(has);
    return { title: `Call-off for ${value === "true" ? feature : `${feature} ${value}`}`, units, columns: unitColumns(units, line.board.instance) };
  },

  async helper(line, chosen) {
    const { release, units: all } = await json(sequencePath(line, chosen), { signal: line.signal });
    const numbers = new Map(line.board.units.map((unit) => [unit.position, unit.number]));
    const units = inPeriod(all, chosen).filter((unit) => unit.utility_time > 0 && unit.utility_time >= chosen.least)
      .map((unit) => ({ ...unit, number: numbers.get(unit.position) }));
    const time = timeIn(line.board.instance);
    const columns = [
      ["Enters the station", clockOf(units, "arrive_at")], ["Order", (unit) => unit.order], ["Model", (unit) => unit.model],
      ["Utility work to expect", (unit) => time(Number(unit.utility_time.toPrecision(2)))],
    ];
    return { title: `Helper at ${chosen.station}, from ${time(chosen.least)}`, release, units, columns, time: "arrive_at" };
  },
};

// The title goes in the table's head, which every printed page repeats.
function sheet({ name, board }, chosen, { title, release = board.release, units, columns, time, showsGaps }) {
  const list = unitList(units, board.shifts, columns, { time, showsGaps });
  const period = chosen.day ? `${shiftName(chosen)}, ${chosen.day.slice(0, 4)}` : "All days";
  const facts = [title, period, counted(units.length, "unit"), `as of ${doneAt(new Date())}`];
  if (!units.length) list.tBodies[0].append(wideRow(columns.length + 1, "", "No unit belongs on this list."));
  list.tHead.prepend(
    wideRow(columns.length + 1, "title", element("bdi", {}, name), ` · Release ${number(release)}`),
    wideRow(columns.length + 1, "subtitle", facts.join(" · ")),
  );
  return list;
}

export function printView(line) {
  const paper = element("div", { className: "card sheet", id: "sheet", tabIndex: 0, role: "region", ariaLabel: "The list" });
  let turns = 0;
  async function draw() {
    const [turn, { chosen }] = [(turns += 1), choicesOf(line.board)];
    if (!line.board.units.length) return fill(paper, hint("No released unit is left to launch."));
    if (chosen.list === "helper") fill(paper, hint("Working it out…"));
    const content = await SHEETS[chosen.list](line, chosen);
    return turn === turns && keepingPlace(paper, () => fill(paper, sheet(line, chosen, content)));
  }
  const redraw = () => draw().catch(showError);
  const choices = line.live((board) => board.units.length > 0 && controls(board, (query) => {
    note(query);
    choices.redraw();
    redraw();
  }));
  const save = (format) => () => download(sequencePath(line, choicesOf(line.board).chosen, { format }));
  line.onChange(redraw);
  redraw();
  document.body.classList.add("prints-sheet");
  return [
    element(
      "section", { className: "card on-screen", ariaLabel: "What to print" }, choices,
      buttons(button("Print", () => print(), { className: "primary" }), button("Download as xlsx", save("xlsx")), button("Download as CSV", save("csv"))),
      hint("The lists have the units that are still to launch. A download has all shifts of the day, and for a station every unit."),
    ),
    paper,
  ];
}
