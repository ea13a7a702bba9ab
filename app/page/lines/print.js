// Lists of the plan that holds, to print or download: the launch list, a supplier's call-off, and a station's need of a helper.
import { here, note } from "../address.js";
import { download } from "../api.js";
import { box, element, fill, hint, refill, wideRow } from "../dom.js";
import { button, buttons, checkField, checkbox, field, fields, numberInput, select } from "../forms.js";
import { reporting } from "../messages.js";
import { fitToPaper } from "../paper.js";
import { dayName, shownValue } from "../words.js";
import { sheetTable } from "./sheet.js";

/** @typedef {Schemas["UnitSheet"]} Sheet */

/** @type {[string, string][]} */
const KINDS = [
  ["launches", "Launch list"],
  ["call-off", "A supplier's call-off"],
  ["helper", "When a station needs a helper"],
];
const ALL = "all";
const MOST_ON_SCREEN = 1500; // rows. Paper gets all.

/** What can be chosen, and what the address has chosen of that. @param {Line} line */
function choicesOf({ board: { shifts, saved }, vocabulary: { known } }) {
  const [{ query }, { stations = [] }] = [here(), saved.instance];
  /** @type {{name: string, label: string, choices: [string, string][], value: string}[]} */
  const offered = [];
  /** @type {(name: string, label: string, choices: [string, string][]) => string} */
  const offer = (name, label, choices) => {
    const value = (choices.find(([one]) => one === query[name]) ?? choices[0])?.[0] ?? "";
    offered.push({ name, label, choices, value });
    return value;
  };
  /** @type {(names: (string | null)[], shown?: (name: string) => string) => [string, string][]} */
  const each = (names, shown = String) =>
    [...new Set(names)].flatMap((name) => (name === null ? [] : [[name, shown(name)]]));
  const kind = offer("list", "List", stations.length ? KINDS : KINDS.slice(0, 2));
  const day = offer("day", "Day", [
    ...each(
      shifts.map((one) => one.day),
      dayName,
    ),
    [ALL, "All days"],
  ]);
  /** @type {Query} */
  const asked = {
    kind,
    day: day === ALL ? null : day,
    shift: offer("shift", "Shift", [["", "All shifts"], ...each(shifts.map((one) => one.shift))]),
  };
  if (kind === "call-off") {
    const feature = offer("feature", "Units with", each([...known.keys()]));
    const values = (known.get(feature) ?? []).filter((value) => value !== false);
    Object.assign(asked, {
      feature,
      value: offer(
        "value",
        "Value",
        values.map((value) => [String(value), shownValue(value)]),
      ),
    });
  }
  if (kind === "helper")
    Object.assign(asked, {
      station: offer("station", "Station", each(stations.map((one) => one.name))),
      least: query.least,
    });
  return { offered, asked: { ...asked, column: query.columns?.split("\n") } };
}

/** @param {Line} line @param {Sheet} sheet @param {(query: Query) => unknown} change */
function controls(line, { columns, least }, change) {
  const lists = choicesOf(line).offered.map(({ name, label, choices, value }) => {
    const control = select(choices, { value, ariaLabel: label });
    control.onchange = () => change({ [name]: control.value, ...(name === "list" && { columns: null }) });
    return field(label, control);
  });
  const threshold = numberInput({
    name: "least",
    value: least ?? "",
    onchange: () => change({ least: threshold.value }),
  });
  const boxes = columns.map(({ header, is_shown: checked }) => checkbox({ checked, ariaLabel: `Column ${header}` }));
  const choose = () =>
    change({
      columns: columns
        .filter((_, at) => boxes[at].checked)
        .map(({ id }) => id)
        .join("\n"),
    });
  return [
    fields(
      lists,
      least !== null && field(`From this much utility work (${line.board.saved.instance.time_unit})`, threshold),
    ),
    element(
      "fieldset",
      { onchange: choose },
      element("legend", {}, "Columns"),
      box(
        "inline columns",
        columns.map(({ header }, at) => checkField(header, boxes[at])),
      ),
    ),
  ];
}

/** The title goes in the table's head, which every printed page repeats. @param {Line} line @param {Sheet} sheet @param {number} most rows */
function titled(line, sheet, most) {
  const list = fitToPaper(sheetTable({ ...sheet, rows: sheet.rows.slice(0, most) }));
  const shown = sheet.columns.filter((one) => one.is_shown);
  const rest = !sheet.rows.length
    ? "No unit belongs on this list."
    : sheet.rows.length > most && "The paper and the downloads have the rest.";
  if (rest) list.tBodies[0].append(wideRow(shown.length, "", rest));
  list.tHead?.prepend(
    wideRow(shown.length, "title", element("bdi", {}, line.name), ` · Release ${sheet.release}`),
    wideRow(shown.length, "subtitle", `${sheet.title} · ${sheet.subtitle}`),
  );
  return list;
}

/** @param {Line} line */
export async function printView(line) {
  const choices = element("div");
  /** @type {Sheet | null} */
  let shown = null;
  const change = reporting((/** @type {Query} */ query) => {
    note(query);
    return paper.redraw();
  });
  const paper = await line.loaded(
    async () => (line.board.shifts.length ? line.get("sheet", choicesOf(line).asked) : null),
    (/** @type {Sheet | null} */ sheet) => {
      refill(choices, (shown = sheet) && controls(line, sheet, change));
      return sheet ? titled(line, sheet, MOST_ON_SCREEN) : hint("No released unit is left to launch.");
    },
  );
  for (const [event, most] of Object.entries({ beforeprint: Infinity, afterprint: MOST_ON_SCREEN })) {
    addEventListener(event, () => shown && fill(paper, titled(line, shown, most)), { signal: line.signal });
  }
  /** @param {string} format */
  const save = (format) => () => download("page/sheet", { line: line.name, ...choicesOf(line).asked, format });
  return [
    element(
      "section",
      { className: "card on-screen", ariaLabel: "What to print" },
      choices,
      buttons(
        button("Print", () => print(), { className: "primary" }),
        button("Download as xlsx", save("xlsx")),
        button("Download as CSV", save("csv")),
      ),
    ),
    Object.assign(paper, { className: "card sheet", id: "sheet", tabIndex: 0, role: "region", ariaLabel: "The list" }),
  ];
}
