// The solver's settings, and sending the line on the desk as a job.
import { go, jobAddress } from "../address.js";
import { post } from "../api.js";
import { byId, fillList } from "../dom.js";
import { formsSent, onSubmit, stopForUnfinished } from "../forms.js";
import { checkUnchanged } from "../reading/source.js";
import { desk, hasSpread, lineSettled, onLineChange, quantities } from "./desk.js";
import { noteSolved } from "./drafts.js";

let hadSpread = null;

// The summary names whatever is not usual, so that the closed panel hides nothing.
function followSettings() {
  const isExpected = byId("objective").value === "expected";
  if (isExpected) byId("solver").value = "auto";
  byId("solver").disabled = isExpected;
  const unusual = [hadSpread && !isExpected && "objective", byId("solver").value !== "auto" && "solver", byId("priority").value !== "normal" && "priority"];
  const chosen = unusual.filter(Boolean).map((id) => byId(id).selectedOptions[0].text.split(":")[0].toLowerCase());
  byId("settings-summary").textContent = `Settings: ${[`${byId("seconds").value} s`, ...chosen].join(", ")}`;
}

// A job's own settings, or else the real day wherever times vary.
function suggestSettings() {
  const solver = desk.request?.solver ?? {};
  const wasSearched = desk.request && solver.name !== "none";
  hadSpread = hasSpread(desk.instance);
  byId("objective").value = wasSearched ? solver.objective ?? "chance" : "expected";
  if (!hadSpread) byId("objective").value = "chance";
  byId("objective-field").hidden = !hadSpread;
  if (wasSearched) [byId("solver").value, byId("seconds").value] = [solver.name ?? "auto", solver.time_limit ?? 10];
  followSettings();
}

export function chosenSolver(instance) {
  const solver = { name: byId("solver").value, objective: byId("objective").value, time_limit: byId("seconds").valueAsNumber };
  const known = quantities(instance);
  const plan = desk.plan?.map((unit) => unit.name).filter((name) => name === null || known.has(name));
  return { ...desk.request?.solver, ...solver, initial_sequence: plan?.some(Boolean) ? plan : undefined };
}

// Gives the new job's id. The job on the desk is its parent.
export async function submit(name, request, staysNear = false) {
  const body = { name: name && [...name].slice(0, 200).join(""), priority: byId("priority").value, ...request };
  return (await post(desk.job ? `page/jobs/${desk.job.id}/again?stay_near=${staysNear}` : "v1/jobs", body)).id;
}

// Opens a job that has these units as they stand, on the line as it was solved. A saved line's job stays that line's.
// `changes` are fields of its request that are to differ.
export async function keepSequence(remark, names, changes = {}) {
  const { solver, from_line } = desk.request;
  const name = `${desk.job.name?.replace(/, (by hand|with a remedy)$/, "") ?? "Line"}, ${remark}`;
  const kept = { ...solver, name: "none", initial_sequence: names };
  go(jobAddress(await submit(name, { instance: desk.solvedLine, solver: kept, from_line, priority: "high", ...changes })));
}

async function solve() {
  await Promise.all([lineSettled(), formsSent()]);
  stopForUnfinished();
  const { draft, job } = desk;
  await checkUnchanged(draft.source);
  const staysNear = !byId("stay-near-field").hidden && byId("stay-near").checked;
  const id = await submit(draft.name, { instance: draft.instance, solver: chosenSolver(draft.instance) }, staysNear);
  noteSolved(draft, job?.id, id);
  go(jobAddress(id));
}

onLineChange(() => {
  const { draft, instance, job, plan } = desk;
  if (!draft) {
    [hadSpread, byId("settings").open, byId("stay-near").checked] = [null, false, true];
    delete byId("solve-form").dataset.unfinished;
  }
  if (instance && hasSpread(instance) !== hadSpread) suggestSettings();
  byId("solve-form").hidden = !instance || Boolean(job?.line);
  byId("solve").textContent = job ? "Solve again" : "Solve";
  byId("stay-near-field").hidden = !plan || !job.result.feasible || job.result.repeats > 1;
  byId("changes-card").hidden = !draft?.changes.length && !draft?.leftOut.length;
  byId("solve-again").hidden = !instance;
  fillList("changes", draft?.changes ?? []);
  fillList("left-out", draft?.leftOut ?? []);
});
byId("settings").oninput = followSettings;
byId("settings").addEventListener("invalid", () => { byId("settings").open = true; }, true);
onSubmit(byId("solve-form"), solve);
