// One order: where its units are, and why they wait or are late.
import { here, lineAddress } from "../address.js";
import { get } from "../api.js";
import { box, card, element, figureList, flag, hint, link, scrolling, table } from "../dom.js";
import { featuresAndDates } from "../editing/features.js";
import { buttons, warningList } from "../forms.js";
import { nullIf } from "../refusals.js";
import { dayAndTime, joined, number } from "../words.js";

const MOST_UNITS = 300;

/** @param {Line} line @param {string} id */
export const orderLink = (line, id, text = id) =>
  link(text, lineAddress(line.name, "order", { id }), { className: "order" });

/** @type {(title: string, none: string, header: string[], rows: Child[]) => Child} */
const unitsCard = (title, none, header, rows) =>
  card(
    title,
    rows.length ? scrolling(title, table(header, rows.slice(0, MOST_UNITS))) : hint(none),
    rows.length > MOST_UNITS && hint(`These are the first ${MOST_UNITS}.`),
  );

/** @param {Line} line @param {Schemas["OrderDetail"]} order */
function described(line, order) {
  const { id = "", model, quantity = 1, launched, launches, planned, waiting, reason } = order;
  const toCome = planned.map((unit) => [
    link(
      unit.number,
      lineAddress(line.name, "sequence", { day: unit.day ?? "none", shift: unit.shift, unit: unit.number }),
      { ariaLabel: `Unit ${unit.number} in the sequence` },
    ),
    dayAndTime(unit.launch_at),
    unit.shift,
    (unit.held || unit.late) && flag(joined([unit.held && "▲ held", unit.late && "▲ late"])),
  ]);
  const counts = Object.entries({ Ordered: quantity, Launched: launched, Planned: planned.length, Waiting: waiting });
  return [
    card(
      ["Order ", element("bdi", {}, id)],
      element("p", {}, joined([model, featuresAndDates(order)], ", ")),
      figureList(
        counts.map(([name, count]) => [name, number(count)]),
        "figures large",
      ),
      reason
        ? warningList([reason], { id: "reason" })
        : hint(launched < quantity ? "It is on time, and nothing holds it back." : "All its units have been launched."),
      launched < quantity && buttons(link("Hold it", lineAddress(line.name, "events", { hold: id }))),
    ),
    box(
      "halves",
      unitsCard("Still to launch", "The release has none of its units.", ["No.", "Launch", "Shift", "Note"], toCome),
      unitsCard(
        "Launched",
        "None yet.",
        ["Launched", "Shift"],
        launches.map((one) => [dayAndTime(one.at), one.shift]),
      ),
    ),
  ];
}

/** @param {Line} line */
export async function orderView(line) {
  const [id] = await line.idsOf([here().query.id || "?"]);
  return line.loaded(
    () => get(`${line.path}/orders/${encodeURIComponent(id)}`, {}, line.signal).catch(nullIf(404)),
    (order) =>
      order?.planned ? described(line, order) : card("No such order", element("p", {}, `The line has no order ${id}.`)),
  );
}
