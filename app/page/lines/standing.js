// Which plan holds on a line, and whether it needs attention.
import { element, warningList } from "../dom.js";
import { counted, doneAt, number } from "../words.js";

export function badge({ release, attention }) {
  if (attention.length) return element("span", { className: "badge bad" }, "▲ Needs attention");
  return element("span", { className: release ? "badge good" : "badge" }, release ? "✓ Up to date" : "No orders yet");
}

export function standing({ released, open_units: open, held_units: held, launched_units: launched }) {
  const counts = [`${counted(open, "unit")} open`, held > 0 && `${number(held)} held`, `${number(launched)} launched`].filter(Boolean).join(", ");
  if (!released) return element("p", { className: "standing" }, element("strong", {}, "No plan is released."), ` ${counts}.`);
  return element(
    "p", { className: "standing" }, element("strong", {}, `Release ${released.number} holds`), `, since ${doneAt(released.created_at)}`,
    released.note && [": ", element("q", {}, released.note)], `. ${counts}.`,
  );
}

export const reasons = ({ attention }) => warningList(attention);
