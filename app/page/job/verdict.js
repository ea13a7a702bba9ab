// The service's verdict on a job, and what can be taken away from it.
import { jobAddress } from "../address.js";
import { download } from "../api.js";
import { box, element, figureList, folded, hint, link, table } from "../dom.js";
import { button, warningList } from "../forms.js";
import { awaited } from "../messages.js";
import { inPlainWords } from "../refusals.js";
import { counted, joined, unitsAndGaps } from "../words.js";
import { needsRemedy } from "./why.js";

const MARKS = { good: "✓ ", plain: "", bad: "▲ " };

/** They are the job's, so they are off while units are moved by hand. A saved line prints its release. @param {JobDesk} desk */
function outputs({ job, draft }) {
  /** @type {(id: string, text: string, action: () => unknown) => Child} */
  const output = (id, text, action) =>
    button(text, action, { id, className: "link", disabled: draft.moves.length > 0 });
  const path = `v1/jobs/${job.id}`;
  return [
    !job.line && output("print", "Print launch list", () => print()),
    !job.line && output("download-list", "Download launch list", () => download(`${path}/launch-list.xlsx`)),
    output("download-xlsx", "Full workbook", () => download(`${path}/schedule`, { format: "xlsx" })),
    output("download-csv", "Schedule (CSV)", () => download(`${path}/schedule`, { format: "csv" })),
  ];
}

/** @param {JobDesk} desk @param {Schemas["Verdict"]} verdict */
function standing(desk, { tone, standing: words, explanation, problems }) {
  const { id, status, error, result } = desk.job;
  const text = joined([
    status === "cancelled" && "Stopped early.",
    status === "failed" && result.feasible && `The job failed: ${error}`,
    explanation,
  ]);
  return element(
    "div",
    { id: "standing", tabIndex: 0, role: "region", ariaLabel: "How good it is" },
    element(
      "p",
      {},
      element("span", { className: `badge ${tone}` }, MARKS[tone] + words),
      " ",
      element("span", { id: "verdict-text" }, inPlainWords(text)),
      " ",
      needsRemedy(desk) && desk.solved.solver.name !== "none" && link("Find a remedy", jobAddress(id, "why")),
    ),
    warningList(problems, { id: "problems", className: "warnings problems" }),
  );
}

/** @param {JobDesk} desk @param {Schemas["Verdict"]} verdict */
function described(desk, verdict) {
  const { sequence, repeats, runtime, warnings } = desk.job.result;
  const [main, others] = [true, false].map((isMain) => verdict.figures.filter((figure) => figure.is_main === isMain));
  const headline = element("h2", { id: "headline", tabIndex: -1 }, verdict.headline.replace(" %", "\u00a0%"));
  const decided = table(
    ["Sequence", ...main.map((one) => one.label)],
    [
      ["This one", ...main.map((one) => one.text)],
      [verdict.baseline, ...main.map((one) => one.baseline)],
    ],
  );
  const facts = joined(
    [unitsAndGaps(sequence), repeats > 1 && `repeated ${repeats} times`, `${runtime.toFixed(1)} s of search`],
    " · ",
  );
  const more = folded(
    "More figures",
    Object.assign(
      figureList(others.map((one) => [one.label, one.text + (one.baseline ? ` (baseline ${one.baseline})` : "")])),
      { id: "figures" },
    ),
    hint(element("span", { id: "result-name" }, facts), `. ${verdict.terms.join(" ")}`),
  );
  requestAnimationFrame(() => document.activeElement === document.body && headline.focus({ preventScroll: true }));
  return [
    headline,
    box(
      "verdict",
      main.length > 0 &&
        element("div", { id: "decided", tabIndex: 0, role: "region", ariaLabel: "Main figures" }, decided),
      standing(desk, verdict),
    ),
    element(
      "div",
      { id: "outputs" },
      more,
      warnings.length > 0 && folded(counted(warnings.length, "warning"), warningList(warnings, { id: "warnings" })),
      desk.live(() => outputs(desk)),
    ),
  ];
}

/** @param {JobDesk} desk */
export function verdictCard(desk) {
  const verdict = desk.verdict.then((found) => described(desk, found));
  return element("section", { id: "result", className: "card", ariaLabel: "The verdict" }, awaited(verdict));
}
