// The service's verdict on a job.
import { desk } from "./desk.js";
import { byId, counted, element, fillList } from "./dom.js";

const MARKS = { good: "✓ ", plain: "", bad: "✕ " };

export function showVerdict({ headline, tone, standing, explanation, problems, figures, terms }) {
  const { name, status, error, result } = desk.job;
  byId("result-name").textContent = [
    name, counted(result.sequence.length, "unit"),
    result.repeats > 1 && `repeated ${result.repeats} times; figures are for one pass`,
    `${result.runtime.toFixed(1)} s of search`,
  ].filter(Boolean).join(" · ");
  byId("headline").textContent = headline.replace(" %", "\u00a0%");
  Object.assign(byId("verdict"), { className: `badge ${tone}`, textContent: MARKS[tone] + standing });
  byId("verdict-text").textContent = [
    status === "cancelled" && "Stopped early.", status === "failed" && result.feasible && `The job failed: ${error}`, explanation,
  ].filter(Boolean).join(" ");
  fillList("problems", problems);
  byId("figures").replaceChildren(...figures.map(({ label, text }) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, text))));
  byId("terms").textContent = terms.join(" ");
  byId("warnings-card").hidden = !result.warnings.length;
  byId("warnings-count").textContent = counted(result.warnings.length, "warning");
  byId("warnings-card").open = result.warnings.length <= 3;
  fillList("warnings", result.warnings);
  byId("headline").focus();
}
