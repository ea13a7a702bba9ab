// This job beside another job, or beside a sequence that the planner pastes.
import { note } from "../address.js";
import { json, post } from "../api.js";
import { changeLine, desk, quantities } from "../desk/desk.js";
import { byId, element, fillTable } from "../dom.js";
import { onSubmit } from "../forms.js";
import { describeJob, fetchJobs } from "../jobs.js";
import { reporting } from "../messages.js";
import { lanesOf } from "../plan/lanes.js";
import { drawLanes } from "../plan/overview.js";
import { unitsOf } from "../plan/units.js";
import { GAP, counted, number, workIn } from "../words.js";

function rowsOf(ours, theirs, time) {
  const [real, timed] = [ours.simulation && theirs.simulation, ours.stations.length || theirs.stations.length];
  const violations = (result) => result.rules.reduce((sum, rule) => sum + rule.violations, 0);
  return [
    timed && ["Utility work", (one) => (real ? one.simulation.expected_utility_time : one.utility_time), time],
    timed && ["Idle time", (one) => (real ? one.simulation.expected_idle_time : one.idle_time), time],
    real ? ["Cost of a real day", (one) => one.expected_cost, number, true]
      : [ours.simulation || theirs.simulation ? "Cost at planning times" : "Cost", (one) => one.cost, number, true],
    (ours.rule_cost || theirs.rule_cost) && ["Rule costs", (one) => one.rule_cost, number, true],
    (violations(ours) || violations(theirs)) && ["Rule violations", violations, number],
    (ours.gaps || theirs.gaps) && ["Gaps", (one) => one.gaps, number],
    (ours.late_units || theirs.late_units) && ["Late units", (one) => one.late_units, number],
  ].filter(Boolean).map(([label, figure, show, isCost]) => {
    const more = figure(ours) - figure(theirs);
    const difference = Math.abs(more) < 1e-9 ? "the same" : `${show(Math.abs(more))} ${more > 0 ? "more" : "less"}`;
    return [label, show(figure(ours)), show(figure(theirs)), isCost && !(ours.feasible && theirs.feasible) ? "" : difference];
  });
}

function compare(name, theirs, instance) {
  const { job: { result: ours }, request } = desk;
  const met = (result) => (result.feasible ? "met" : "▲ broken");
  fillTable("comparison-table", ["Figure", "This job", name, "This job has"], [
    ...rowsOf(ours, theirs, workIn(request.instance)),
    ...(ours.feasible && theirs.feasible ? [] : [["Hard rules", met(ours), met(theirs), ""]]),
  ]);
  const plans = [unitsOf(ours, request.instance), unitsOf(theirs, instance)];
  const moved = plans[Number(plans[1].length > plans[0].length)].filter((_, at) => plans[0][at]?.name !== plans[1][at]?.name).length;
  const differing = Object.keys({ ...instance, ...request.instance })
    .filter((field) => JSON.stringify(instance[field]) !== JSON.stringify(request.instance[field]));
  byId("comparison-note").textContent = [
    `The sequences differ at ${counted(moved, "position")}.`,
    differing.length && `The lines differ in: ${differing.join(", ").replaceAll("_", " ")}.`,
    !(ours.feasible && theirs.feasible) && "Costs are not compared with a sequence that breaks a hard rule.",
  ].filter(Boolean).join(" ");
  byId("comparison").hidden = false;
  const coloured = lanesOf(request.instance, ours, plans.flat()).filter((lane) => lane.colours).slice(0, 2);
  drawLanes("comparison-lanes", coloured.flatMap((lane) => ["This job", name].map((owner, at) =>
    ({ ...lane, label: `${owner}: ${lane.feature}`, units: plans[at], broken: new Map() }))));
}

async function compareWithJob(id, signal) {
  byId("comparison").hidden = byId("use-baseline").hidden = true;
  note({ with: id });
  if (!id) return;
  const [job, request] = await Promise.all(["", "/request"].map((part) => json(`v1/jobs/${encodeURIComponent(id)}${part}`, { signal })));
  if (!job.result) throw new Error("That job has no sequence to compare with.");
  compare(job.name || "The other job", job.result, request.instance);
}

// One name in a line or cell. Of several columns, the one that names the most units is taken, without its header.
function pastedNames(text, instance) {
  const known = new Set([GAP, ...instance.models.map((model) => model.name), ...quantities(instance).keys()]);
  const split = (line) => (known.has(line.trim()) ? [line] : line.split(/[\t,;]/)).map((cell) => cell.trim());
  const rows = text.split("\n").filter((line) => line.trim()).map(split);
  if (rows.length === 1) return rows[0].flatMap((cell) => (known.has(cell) ? [cell] : cell.split(/\s+/))).filter(Boolean);
  const worth = (names) => names.filter((name) => known.has(name)).length + new Set(names).size / (rows.length + 1);
  const names = rows[0].map((_, column) => rows.map((row) => row[column] ?? "")).reduce((a, b) => (worth(b) > worth(a) ? b : a));
  const { sequence, gaps } = desk.job.result;
  return names.length > sequence.length - gaps && !known.has(names[0]) ? names.slice(1) : names;
}

export async function offerComparisons(other, signal) {
  byId("comparison").hidden = true;
  const jobs = (await fetchJobs(desk.job.line ? { line: desk.job.line } : {}, signal)).jobs.filter((job) => job.result && job.id !== desk.job.id);
  byId("other-job").replaceChildren(
    element("option", { value: "" }, jobs.length ? "Pick one…" : "There is no other yet"),
    ...jobs.map((job) => element("option", { value: job.id }, describeJob(job))),
  );
  byId("other-job").value = other ?? "";
  byId("other-job").onchange = reporting(() => compareWithJob(byId("other-job").value, signal));
  onSubmit(byId("today-form"), async () => {
    const { instance, solver } = desk.request;
    const sequence = pastedNames(byId("today").value, instance).map((name) => (name === GAP && !quantities(instance).has(GAP) ? null : name));
    [byId("comparison").hidden, byId("other-job").value] = [true, ""];
    compare("Today's sequence", await post("v1/evaluations", { instance, sequence, seed: solver?.seed }, signal), instance);
    byId("use-baseline").hidden = Boolean(desk.job.line);
    byId("use-baseline").onclick = reporting(() => changeLine("Today's sequence is the baseline.", () => ({ current_sequence: sequence })));
  });
  return compareWithJob(other, signal);
}
