// The service's verdict on a job.
import { jobAddress } from "../address.js";
import { desk } from "../desk/desk.js";
import { byId, element, fillList, fillTable } from "../dom.js";
import { counted, unitsAndGaps } from "../words.js";
import { needsRemedy } from "./why.js";

const MARKS = { good: "✓ ", plain: "", bad: "▲ " };

export function showVerdict({ headline, tone, standing, explanation, problems, figures, baseline, terms }) {
  const { id, line, status, error, result } = desk.job;
  byId("result-name").textContent = [
    unitsAndGaps(result.sequence),
    result.repeats > 1 && `repeated ${result.repeats} times; figures are for one pass`,
    `${result.runtime.toFixed(1)} s of search`,
  ].filter(Boolean).join(" · ");
  byId("headline").textContent = headline.replace(" %", "\u00a0%");
  Object.assign(byId("verdict"), { className: `badge ${tone}`, textContent: MARKS[tone] + standing });
  byId("verdict-text").textContent = [
    status === "cancelled" && "Stopped early.", status === "failed" && result.feasible && `The job failed: ${error}`, explanation,
  ].filter(Boolean).join(" ");
  fillList("problems", problems);
  const main = figures.filter((figure) => figure.is_main);
  byId("decided").hidden = !main.length;
  fillTable("decided", ["Sequence", ...main.map((one) => one.label)], [
    ["This one", ...main.map((one) => one.text)], [baseline, ...main.map((one) => one.baseline)],
  ]);
  byId("figures").replaceChildren(...figures.filter((figure) => !figure.is_main).map((one) =>
    element("div", {}, element("dt", {}, one.label), element("dd", {}, one.text, one.baseline ? ` (baseline ${one.baseline})` : ""))));
  byId("terms").textContent = terms.join(" ");
  byId("warnings-card").hidden = !result.warnings.length;
  byId("warnings-count").textContent = counted(result.warnings.length, "warning");
  byId("warnings-card").open = byId("figures-card").open = false;
  Object.assign(byId("to-remedies"), { hidden: !needsRemedy() || desk.request.solver?.name === "none", href: jobAddress(id, "why") });
  byId("print").hidden = byId("download-list").hidden = Boolean(line); // A saved line prints its release.
  fillList("warnings", result.warnings);
  byId("headline").focus({ preventScroll: true });
}
