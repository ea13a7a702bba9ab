// Which plan holds on a line, and whether it needs attention.
import { element, warningList } from "../dom.js";
import { counted, doneAt, number } from "../words.js";

export function badge({ release, attention }) {
  if (attention.length) return element("span", { className: "badge bad" }, "▲ Needs attention");
  return element("span", { className: release ? "badge good" : "badge" }, release ? "✓ Up to date" : "No orders yet");
}

// Planning again may not help these, so they are no reason for attention. But they must be seen.
export function flags(counts) {
  const found = Object.entries(counts).filter(([, count]) => count > 0);
  return found.map(([word, count]) => [" ", element("strong", { className: "flag" }, `▲ ${counted(count, `${word} order`)}`)]);
}

export function standing(line) {
  const { released, open_units: open, held_units: held, launched_units: launched } = line;
  const counts = [`${counted(open, "unit")} open`, held > 0 && `${number(held)} held`, `${number(launched)} launched`].filter(Boolean).join(", ");
  if (!released) return element("p", { className: "standing" }, element("strong", {}, "No plan is released."), ` ${counts}.`);
  return element(
    "p", { className: "standing" }, element("strong", {}, `Release ${released.number} holds`), `, since ${doneAt(released.created_at, line.time_zone)}`,
    released.note && [": ", element("q", {}, released.note)], `. ${counts}.`,
    flags({ late: line.late_orders, waiting: line.waiting_orders }),
  );
}

export const reasons = ({ attention }) => warningList(attention);
