// Planned units by day and shift, and the orders that are late or left out. A release and a new plan are shown alike.
import { box, card, element, flag, hint, scrolling, table, tableRow } from "../dom.js";
import { coloursFor, painted, swatches } from "../plan/colours.js";
import { capitalised, counted, dayAndTime, number, shiftName } from "../words.js";
import { orderLink } from "./order.js";

/** @typedef {Week["rows"][number]} Row */

const MOST_MODELS = 12;
const STRETCHES = {
  firm: "Firm units",
  units: "Units",
  changeover: "Changeover",
  gap: "Other gaps",
  break: "Break",
  stop: "Stop",
};

/** @param {Row} row @param {Map<string, string>} colours */
function mixBar({ mix }, colours) {
  const counts = Object.entries(mix);
  if (colours.size > MOST_MODELS) return counted(counts.length, "model");
  const parts = counts.map(([model, count]) => {
    const part = element(
      "span",
      { title: `${count} ${model}` },
      element("bdi", {}, count),
      " ",
      element("bdi", {}, model),
    );
    part.style.flexGrow = String(count);
    return painted(part, colours.get(model));
  });
  return element(
    "div",
    { className: "mix", role: "img", ariaLabel: counts.map(([model, count]) => `${count} ${model}`).join(", ") },
    parts,
  );
}

/** @param {Week} week @param {(row: Row, text: string) => Child} linkTo may give a shift's name as a link */
export function weekTable({ rows, counted: counts }, linkTo = (_, text) => text) {
  const colours = coloursFor(rows.flatMap((row) => Object.keys(row.mix)));
  const others = /** @type {const} */ (["gaps", "firm"]).filter((name) => rows.some((row) => row[name]));
  const drawn = rows.map((row, at) => {
    const isNewDay = row.day !== rows[at - 1]?.day;
    const cells = [
      isNewDay && element("strong", {}, shiftName({ day: row.day })),
      linkTo(row, row.shift ?? "all"),
      row.first && `${row.first.slice(11, 16)} to ${row.last?.slice(11, 16)}`,
      number(row.units),
      mixBar(row, colours),
      ...[...row.counts, ...others.map((name) => row[name])].map(number),
      ...[row.late, row.held].map((count) => (count ? flag(`▲ ${number(count)}`) : "0")),
    ];
    return tableRow(cells, `${isNewDay ? "new-day" : ""} ${row.firm ? "is-firm" : ""}`);
  });
  const header = [
    "Day",
    "Shift",
    "Launches",
    "Units",
    "Mix",
    ...[...counts, ...others].map(capitalised),
    "Late",
    "Held",
  ];
  const legend = colours.size <= MOST_MODELS && element("p", { className: "legend" }, "Models: ", swatches(colours));
  return [scrolling("Days and shifts", table(header, drawn), "whole shifts"), legend];
}

/** @param {Row} row */
function strip({ stretches }) {
  const parts = stretches.map(({ kind, start, end, text }) => {
    const part = element("span", { className: `stretch ${kind}`, title: text });
    Object.assign(part.style, { left: `${100 * start}%`, width: `${100 * (end - start)}%` });
    return part;
  });
  const pauses = stretches.filter(({ kind }) => kind !== "units").slice(0, 12);
  return element(
    "div",
    { className: "strip", role: "img", ariaLabel: pauses.map(({ text }) => text).join("; ") || "Units only" },
    parts,
  );
}

/** Only where there is more to see than units and breaks. @param {Week} week */
export function timeLine({ rows }) {
  const drawn = rows.filter((row) => row.stretches.length);
  const kinds = new Set(drawn.flatMap((row) => row.stretches.map(({ kind }) => String(kind))));
  const legend = Object.entries(STRETCHES).map(
    ([kind, text]) => kinds.has(kind) && element("span", {}, element("span", { className: `stretch ${kind}` }), text),
  );
  return (
    [...kinds].some((kind) => !["units", "break"].includes(kind)) &&
    card(
      "Time line",
      box(
        "time-line",
        drawn.map((row) => [element("span", {}, shiftName(row)), strip(row)]),
      ),
      element("p", { className: "legend kinds" }, legend),
      hint(
        "Each bar is one shift, from its start to its end.",
        drawn.length < rows.length && ` These are the first ${drawn.length}.`,
      ),
    )
  );
}

/** @type {(title: string, count: number, none: string, header: string[], rows: Child[]) => HTMLElement} */
function listCard(title, count, none, header, rows) {
  if (!count) return card(title, hint(none));
  return card(
    `${title}: ${number(count)}`,
    scrolling(title, table(header, rows), "wrapping"),
    count > rows.length && hint(`These are the first ${rows.length}.`),
  );
}

/** @param {Line} line @param {Week} week */
export function lateOrders(line, { late, late_orders: count }) {
  const rows = late.map((one) => [
    orderLink(line, one.order),
    dayAndTime(one.launch_at),
    one.reason ?? `It is due by ${dayAndTime(one.due)}.`,
  ]);
  return listCard(
    "Late orders",
    count,
    "No order is planned after its due date.",
    ["Order", "Launch", "Why it is late"],
    rows,
  );
}

/** @param {Line} line @param {Week} week */
export function exceptions(line, week) {
  const rows = week.waiting.map((one) => [orderLink(line, one.order), number(one.units), one.reason]);
  const waiting = listCard(
    "Waiting orders",
    week.waiting_orders,
    "Every open order is in the plan.",
    ["Order", "Units", "Why it is not in the plan"],
    rows,
  );
  return box("halves", lateOrders(line, week), waiting);
}
