// What each table and column was taken for, with a way to correct it.
import { card, element, hint } from "../dom.js";
import { counted } from "../words.js";

const MOST_COLUMNS = 120;
const KINDS = { models: "model", orders: "order", stations: "station row", operations: "timed row", rules: "rule", changeovers: "changeover row", deliveries: "delivery row", shifts: "shift row" };
const CHOICES = {
  Orders: {
    model: "Model", demand: "Demand", order: "Order id", order_line: "Order line", serial: "Serial number", due: "Due", earliest: "Earliest",
    latest: "Latest", late_cost: "Late cost, or urgency", early_cost: "Early cost", delivered: "Delivered", status: "Status",
  },
  Work: {
    station: "Station", operation: "Operation", time: "Times", sample: "Measurement", std_dev: "Standard deviation", variance: "Variance",
    unit: "Unit", base_quantity: "Base quantity", applies: "Marks a model's work", start: "Start", end: "End", length: "Length",
    operators: "Operators", utility_cost: "Utility cost", idle_cost: "Idle cost",
  },
  Deliveries: { part: "Part", arrival: "Arrival", time_of_day: "Time of day" },
  Shifts: { shift: "Shift", day: "Day", hours: "Hours", break: "Breaks", break_start: "Break's start", break_end: "Break's end", from: "First day", until: "Last day" },
  Other: { feature: "Feature", ignore: "Not used" },
};

function choice({ header, meaning, unit, reason }, onCorrection) {
  const option = ([value, text]) => element("option", { value }, text);
  const name = meaning === "total" ? "Total, not used" : meaning[0].toUpperCase() + meaning.slice(1).replace("_", " ");
  const own = Object.values(CHOICES).some((group) => meaning in group) ? [] : [option([meaning, name])];
  const groups = Object.entries(CHOICES).map(([label, group]) => element("optgroup", { label }, ...Object.entries(group).map(option)));
  const select = element("select", { ariaLabel: `Column ${header}`, disabled: !onCorrection }, ...own, ...groups);
  select.value = meaning;
  select.onchange = () => onCorrection(header, select.value);
  const label = element("bdi", {}, header + (unit && !header.includes(unit) ? ` (${unit})` : ""));
  return element("label", {}, label, select, element("small", {}, reason));
}

function describe({ file, sheet, header_row: row, kind, rows, rows_left_out: leftOut, columns }, onCorrection) {
  const where = [file, sheet && `sheet ${sheet}`, `row ${row}`].filter(Boolean).join(", ");
  const [shown, isFixed] = [columns.slice(0, MOST_COLUMNS), ["rules", "changeovers"].includes(kind)];
  return element(
    "fieldset",
    { className: "fields explained" },
    element("legend", {}, `${where}: ${kind in KINDS ? counted(rows, KINDS[kind]) : "not recognised"}${leftOut ? `, and ${leftOut} left out` : ""}`),
    ...shown.map((column) => choice(column, isFixed ? null : onCorrection)),
    shown.length === MOST_COLUMNS ? `and ${columns.length - MOST_COLUMNS} more` : "",
  );
}

export const describeTables = (tables, onCorrection) => tables.length > 0 && card(
  "What each column was taken for",
  hint("Correct any that is wrong, and the files are read again."),
  element("div", { id: "tables" }, tables.map((table) => describe(table, onCorrection))),
);
