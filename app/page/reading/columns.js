// What each column of the files was taken for and why, with a way to correct that.
import { element, hint } from "../dom.js";
import { field } from "../forms.js";
import { ROLES, inPlainWords, roleName } from "../refusals.js";
import { counted, joined } from "../words.js";

/** @typedef {(header: string, role: string) => void} Correct */

const MOST_COLUMNS = 120;
const KINDS = new Map(
  Object.entries({
    models: "model",
    orders: "order",
    stations: "station row",
    operations: "timed row",
    rules: "rule",
    changeovers: "changeover row",
    deliveries: "delivery row",
    shifts: "shift row",
  }),
);

/** @param {Schemas["ImportedColumn"]} column @param {Correct | null} correct */
function choice({ header, meaning, unit, reason }, correct) {
  /** @param {string} role */
  const option = (role) => element("option", { value: role }, roleName(role));
  const isOffered = Object.values(ROLES).some((group) => meaning in group);
  const groups = Object.entries(ROLES).map(([label, group]) =>
    element("optgroup", { label }, Object.keys(group).map(option)),
  );
  const control = element(
    "select",
    { ariaLabel: `Column ${header}`, disabled: !correct },
    !isOffered && option(meaning),
    groups,
  );
  control.value = meaning;
  control.onchange = () => correct?.(header, control.value);
  return field(
    element("bdi", {}, header + (unit && !header.includes(unit) ? ` (${unit})` : "")),
    control,
    inPlainWords(reason),
  );
}

/** @param {Schemas["ImportedTable"]} found @param {Correct} correct */
function describe({ file, sheet, header_row: row, kind, rows, rows_left_out: leftOut, columns }, correct) {
  const [noun, isFixed] = [KINDS.get(kind), ["rules", "changeovers"].includes(kind)];
  const what = noun ? counted(rows, noun) : "not recognised";
  return element(
    "fieldset",
    { className: "fields explained" },
    element(
      "legend",
      {},
      `${joined([file, sheet && `sheet ${sheet}`, `row ${row}`], ", ")}: ${what}${leftOut ? `, and ${leftOut} left out` : ""}`,
    ),
    columns.slice(0, MOST_COLUMNS).map((column) => choice(column, isFixed ? null : correct)),
    columns.length > MOST_COLUMNS && `and ${columns.length - MOST_COLUMNS} more`,
  );
}

/** @param {Schemas["ImportedTable"][]} tables @param {Correct} correct */
export const describeTables = (tables, correct) =>
  tables.length > 0 &&
  element(
    "section",
    { id: "tables", className: "card" },
    element("h2", {}, "What each column was taken for"),
    hint("If a column was taken for the wrong thing, correct it here."),
    tables.map((found) => describe(found, correct)),
  );
