// Which plan holds on a line, and whether it needs attention.
import { element, flag } from "../dom.js";
import { counted, doneAt, joined, number } from "../words.js";

/** @param {Standing} line */
export function badge({ state: { release, attention } }) {
  if (attention.length) return element("span", { className: "badge bad" }, "▲ Needs attention");
  return element("span", { className: release ? "badge good" : "badge" }, release ? "✓ Up to date" : "No orders yet");
}

/** Planning again may not help these, so they are no reason for attention. But they must be seen. @param {Record<string, number>} counts */
export const flags = (counts) =>
  Object.entries(counts).map(([word, count]) => count > 0 && [" ", flag(`▲ ${counted(count, `${word} order`)}`)]);

/** @param {Standing} line */
export function standing({ state, time_zone: zone, late_orders: late, waiting_orders: waiting }) {
  const { released, open_units: open, held_units: held, launched_units: launched } = state;
  const counts = joined(
    [`${counted(open, "unit")} open`, held > 0 && `${number(held)} held`, `${number(launched)} launched`],
    ", ",
  );
  if (!released)
    return element("p", { className: "standing" }, element("strong", {}, "No plan is released."), ` ${counts}.`);
  return element(
    "p",
    { className: "standing" },
    element("strong", {}, `Release ${released.number} holds`),
    `, since ${doneAt(released.created_at, zone)}`,
    released.note && [": ", element("q", {}, released.note)],
    `. ${counts}.`,
    flags({ late, waiting }),
  );
}
