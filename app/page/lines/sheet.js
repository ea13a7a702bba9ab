// Released units as a list, with the shifts, breaks, stops and gaps between them. The service lays it out.
import { flag, table, tableRow, wideRow } from "../dom.js";

/** @typedef {Schemas["ListedUnit"]} ListedUnit */

/**
 * @param {Schemas["UnitSheet"]} sheet
 * @param {(unit: ListedUnit) => Child} orderCell
 * @param {(unit: ListedUnit) => Child} below may give what follows a unit's row
 */
export function sheetTable({ columns, rows }, orderCell = (unit) => unit.order, below = () => null) {
  const shown = columns.filter((column) => column.is_shown);
  const drawn = rows.flatMap(({ kind, cells, unit }) => {
    if (kind !== "unit") return [wideRow(shown.length, kind, cells[0])];
    const own = shown.map(({ id }, at) =>
      id === "order" && unit ? orderCell(unit) : id === "note" && cells[at] ? flag(cells[at]) : cells[at],
    );
    const more = unit && below(unit);
    return [
      tableRow(own, unit?.is_firm ? "is-unit is-firm" : "is-unit"),
      ...(more ? [wideRow(shown.length, "actions", more)] : []),
    ];
  });
  return table(
    shown.map((column) => column.header),
    drawn,
  );
}
