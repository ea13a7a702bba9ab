// What a sequence's figures are, beside those of the job that it was moved from.
import { byId, fillList, fillTable } from "../dom.js";
import { counted, number, signed } from "../words.js";

const MOST_VIOLATIONS = 200;

export function showViolations({ violations }) {
  byId("violations-card").hidden = !violations.length;
  const rows = violations.slice(0, MOST_VIOLATIONS).map((one) => [one.position, one.hard ? "hard" : number(one.cost), one.message]);
  if (violations.length > MOST_VIOLATIONS) rows.push(["…", "", "The full workbook lists the others."]);
  fillTable("violations", ["Position", "Penalty", "What is broken"], rows);
}

export function showEffect(moves, now, before) {
  const change = (label, field) => `${label} ${number(now[field])} (${signed(now[field] - before[field])}).`;
  byId("effect").textContent = !moves ? "" : [
    `After ${counted(moves, "move")}:`,
    now.simulation && before.simulation ? change("cost of a real day", "expected_cost")
      : change(before.simulation ? "cost at planning times" : "cost", "cost"),
    !now.feasible && "▲ Hard rules are broken.",
  ].filter(Boolean).join(" ");
  fillList("effect-problems", !moves ? [] : [
    ...now.rules.map((rule, at) => rule.violations && `Rule ${at + 1}: ${rule.message}`),
    now.late_units && `${counted(now.late_units, "late unit")}.`,
  ].filter(Boolean));
}
