// What each table and column was taken for, with a way to correct it.
import { card, element, hint } from "../dom.js";
import { counted } from "../words.js";

const MOST_COLUMNS = 120;
const KINDS = { models: "model", orders: "order", stations: "station row", operations: "timed row", rules: "rule", changeovers: "changeover row", deliveries: "delivery row" };
const CHOICES = {
  model: "Model", demand: "Demand", order: "Order id", due: "Due", station: "Station", operation: "Operation", time: "Times",
  length: "Length", start: "Start", end: "End", delivered: "Delivered", status: "Status", operators: "Operators",
  feature: "Feature", ignore: "Not used",
};
const OTHERS = { total: "Total, not used", applies: "Marks a model's work", sample: "Measurement", serial: "Serial number" };

function choice({ header, meaning, unit, reason }, onCorrection) {
  const name = OTHERS[meaning] ?? meaning[0].toUpperCase() + meaning.slice(1).replace("_", " ");
  const options = Object.entries(meaning in CHOICES ? CHOICES : { [meaning]: name, ...CHOICES });
  const select = element("select", { title: reason, ariaLabel: `Column ${header}` }, ...options.map(([value, text]) => element("option", { value }, text)));
  select.value = meaning;
  select.onchange = () => onCorrection(header, select.value);
  const label = element("bdi", {}, header + (unit && !header.includes(unit) ? ` (${unit})` : ""));
  return element("label", {}, label, select);
}

function describe({ file, sheet, header_row: row, kind, rows, rows_left_out: leftOut, columns }, onCorrection) {
  const where = [file, sheet && `sheet ${sheet}`, `row ${row}`].filter(Boolean).join(", ");
  const shown = ["rules", "changeovers", "deliveries"].includes(kind) ? [] : columns.slice(0, MOST_COLUMNS);
  return element(
    "fieldset",
    { className: "fields" },
    element("legend", {}, `${where}: ${kind in KINDS ? counted(rows, KINDS[kind]) : "not recognised"}${leftOut ? `, and ${leftOut} left out` : ""}`),
    ...shown.map((column) => choice(column, onCorrection)),
    shown.length === MOST_COLUMNS ? `and ${columns.length - MOST_COLUMNS} more` : "",
  );
}

export const describeTables = (tables, onCorrection) => tables.length > 0 && card(
  "What each column was taken for",
  hint("Correct any that is wrong, and the files are read again."),
  element("div", { id: "tables" }, tables.map((table) => describe(table, onCorrection))),
);
