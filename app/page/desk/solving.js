// The solver's settings, what has not been solved yet, and sending the line on the desk as a job.
import { addressOf, go, jobAddress } from "../address.js";
import { write } from "../api.js";
import { box, element, link, list } from "../dom.js";
import { discardDraft, draftAt } from "../drafts.js";
import {
  bound,
  button,
  buttons,
  checkField,
  checkbox,
  field,
  form,
  formsSent,
  numberInput,
  select,
  stopForUnfinished,
} from "../forms.js";
import { joined } from "../words.js";

/** @type {Record<"objective" | "name" | "priority", [string, string][]>} */
const CHOICES = {
  objective: [
    ["expected", "A real day, on average"],
    ["chance", "Planning times: every unit slow"],
  ],
  name: [
    ["auto", "Auto (best)"],
    ["cpsat", "Exact model"],
    ["ihs", "Harmony search"],
  ],
  priority: [
    ["high", "High priority: ahead of the queue"],
    ["normal", "Normal"],
    ["low", "Low priority"],
  ],
};

/** @param {string} id */
export const jobKey = (id) => `job ${id}`;

/** The planner's, or else those that came with the line, or else the real day wherever times vary. @param {Desk} desk */
function settingsOf({ draft: { line, solver, settings }, job }) {
  const given = solver.name === "none" ? {} : solver;
  const usual = job && solver.name !== "none" && !solver.objective ? "chance" : "expected";
  const objective = line?.has_spread
    ? (settings.objective ?? given.objective ?? (given.name && given.name !== "auto" ? "chance" : usual))
    : "chance";
  const name = objective === "expected" ? "auto" : (settings.name ?? given.name ?? "auto");
  return { objective, name, time_limit: settings.time_limit ?? given.time_limit ?? 10 };
}

/** @param {Desk} desk */
const canStayNear = ({ job, plan }) => Boolean(plan && job?.result?.feasible && job.result.repeats === 1);

/** @param {Desk} desk */
async function solve(desk) {
  await Promise.all([desk.settled(), formsSent()]);
  stopForUnfinished();
  const { draft, job, plan } = desk;
  await draft.source.checkUnchanged();
  const solver = { ...draft.solver, ...settingsOf(desk) };
  const name = draft.name && [...draft.name].slice(0, 200).join("");
  const request = { name, instance: draft.line?.instance, solver, priority: draft.settings.priority ?? "normal" };
  const near = { sequence: plan?.names, stays_near: canStayNear(desk) && draft.settings.stays_near !== false };
  const { id } = await (job ? write(`page/jobs/${job.id}/again`, { ...request, ...near }) : write("v1/jobs", request));
  draftAt(jobKey(id), () => Object.assign(draft, { solver }).solvedCopy());
  discardDraft(desk.key);
  go(jobAddress(id));
}

/** Its summary names whatever is not usual, so that the closed panel hides nothing. @param {Desk} desk */
function settingsPanel(desk) {
  const { settings } = desk.draft;
  const seconds = bound(settings, "time_limit", numberInput({ id: "seconds", min: 0.1, required: true }));
  const objective = bound(settings, "objective", select(CHOICES.objective, { id: "objective" }));
  const solver = bound(settings, "name", select(CHOICES.name, { id: "solver" }));
  const priority = bound(settings, "priority", select(CHOICES.priority, { id: "priority", value: "normal" }));
  const [summary, planFor] = [element("summary", { id: "settings-summary" }), field("Plan for", objective)];
  const choices = [
    field("Seconds of search", seconds),
    planFor,
    field("Solver", solver),
    field("Place in the queue", priority),
  ];
  const node = element("details", { className: "popup" }, summary, box("card", choices));

  function follow() {
    const chosen = settingsOf(desk);
    [objective.value, solver.value, solver.disabled] = [chosen.objective, chosen.name, chosen.objective === "expected"];
    if (document.activeElement !== seconds) seconds.value = chosen.time_limit;
    planFor.hidden = !desk.draft.line?.has_spread;
    const unusual = [
      !planFor.hidden && !solver.disabled && objective,
      solver.value !== "auto" && solver,
      priority.value !== "normal" && priority,
    ];
    const words = unusual.map((control) => control && control.selectedOptions[0].text.split(":")[0].toLowerCase());
    summary.textContent = `Settings: ${joined([`${chosen.time_limit} s`, ...words], ", ")}`;
  }

  node.oninput = follow;
  node.addEventListener("invalid", () => (node.open = true), true);
  desk.onChange(follow);
  follow();
  return node;
}

/** Moves by hand stay. @param {Desk} desk */
function discard(desk) {
  const { draft } = desk;
  if (!draft.asSolved) {
    draft.edits = [];
    return desk.readAgain();
  }
  Object.assign(draft, draft.asSolved.solvedCopy(), { moves: draft.moves, settings: draft.settings });
  return go(location.hash);
}

/** @param {Desk} desk @param {HTMLFormElement} solving */
function changesCard(desk, solving) {
  const { changes, leftOut, line } = desk.draft;
  return (
    changes.length + leftOut.length > 0 &&
    element(
      "section",
      { className: "card changes", ariaLabel: "Changes that are not solved yet" },
      box(
        "heading",
        element("h2", {}, "Changes that are not solved yet"),
        buttons(
          button("Discard them", () => discard(desk)),
          line && button("Solve with these changes", () => solving.requestSubmit(), { className: "primary" }),
        ),
      ),
      list(changes, { id: "changes" }),
      list(leftOut, { id: "left-out", className: "warnings problems" }),
    )
  );
}

/** @param {Desk} desk @param {string} title */
export function solvingHead(desk, title) {
  const { job, draft } = desk;
  const solving = form(
    { id: "solve-form", className: "inline", ariaLabel: "Solve", hidden: !draft.line },
    () => solve(desk),
    canStayNear(desk) &&
      checkField("Stay near this plan", bound(draft.settings, "stays_near", checkbox({ checked: true }))),
    settingsPanel(desk),
    element("button", { id: "solve", className: "primary" }, job ? "Solve again" : "Solve"),
  );
  desk.onChange(() => (solving.hidden = !draft.line));
  const asLine = job && link("Save as a line", addressOf(["new"], { job: job.id }), { id: "save-as-line" });
  const changes = Object.assign(
    desk.live(() => changesCard(desk, solving)),
    { ariaLive: "polite" },
  );
  return [box("heading", element("h1", { id: "desk-title" }, title), asLine, solving), changes];
}
