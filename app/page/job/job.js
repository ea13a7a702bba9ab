// A job: while it runs, and then its verdict and its tabs.
import { here } from "../address.js";
import { get } from "../api.js";
import { Desk, DeskDraft } from "../desk/desk.js";
import { linePanel } from "../desk/line-panel.js";
import { jobKey, solvingHead } from "../desk/solving.js";
import { element, fill } from "../dom.js";
import { draftAt } from "../drafts.js";
import { nameOf } from "../jobs.js";
import { lineHead } from "../lines/frame.js";
import { Line } from "../lines/line.js";
import { awaited, showError } from "../messages.js";
import { paperList } from "../plan/launch-list.js";
import { planPanel } from "../plan/plan.js";
import { Source } from "../reading/source.js";
import { Objection, nullIf } from "../refusals.js";
import { setTitle } from "../words.js";
import { comparePanel } from "./comparing.js";
import { hasEnded, progressCard } from "./progress.js";
import { reviewed } from "./releasing.js";
import { operatorsPanel, stationsPanel } from "./stations.js";
import { tabbed } from "./tabs.js";
import { verdictCard } from "./verdict.js";
import { whyPanel } from "./why.js";

/** @param {Job} job @param {AbortSignal} signal */
async function deskOf(job, signal) {
  const verdict = job.result && get(`v1/jobs/${job.id}/verdict`, {}, signal);
  verdict?.catch(() => {}); // Its card says why.
  const showsPlan = !job.line || here().parts[2] === "plan";
  /** @type {[JobLine, Plan | null]} */
  const [solved, solvedPlan] = await Promise.all([
    get(`page/jobs/${job.id}/line`, {}, signal),
    job.result && showsPlan ? get(`page/jobs/${job.id}/plan`, {}, signal) : null,
  ]);
  const own = {
    name: job.name,
    line: solved,
    solver: solved.solver,
    source: Source.ofJson(nameOf(job), solved.instance),
  };
  const draft = draftAt(jobKey(job.id), () => Object.assign(new DeskDraft(), own).solvedCopy());
  return Object.assign(new Desk(jobKey(job.id), draft, signal), { job, solved, solvedPlan, verdict });
}

/** @param {JobDesk} desk @param {Line | null} line */
async function solvedView(desk, line) {
  const { job } = desk;
  const verdict = verdictCard(desk);
  const review = line && (await reviewed(desk, line));
  /** @type {import("./tabs.js").Tab[]} */
  const tabs = [
    review && ["differences", "What differs", () => review.differences],
    ["plan", "Plan", () => awaited(planPanel(desk))],
    !line && ["line", "Orders and rules", () => linePanel(desk)],
    job.result.stations.length > 0 && ["stations", "Stations and advice", () => stationsPanel(desk)],
    job.result.stations.length > 0 && ["operators", "Operators", () => awaited(operatorsPanel(desk))],
    ["why", "Why", () => [review?.lateOrders, whyPanel(desk)]],
    ["compare", "Compare", () => awaited(comparePanel(desk))],
  ];
  const { bar, panels } = tabbed(job.id, tabs, here().parts[2]);
  // A saved line's job has more above it, so its verdict goes below the tabs.
  return review
    ? [review.release, bar, verdict, panels]
    : [solvingHead(desk, nameOf(job)), verdict, bar, panels, paperList(desk)];
}

/** @param {Desk & {job: Job}} desk @param {Line | null} line */
async function endedView(desk, line) {
  const { job } = desk;
  if (job.result) return solvedView(/** @type {JobDesk} */ (desk), line);
  showError(new Objection(job.error ?? "The job was stopped before it had a sequence."));
  return !line && [solvingHead(desk, nameOf(job)), linePanel(desk)];
}

/** @param {string} id @param {AbortSignal} signal */
export async function jobView(id, signal) {
  const path = `v1/jobs/${encodeURIComponent(id)}`;
  /** @type {Job} */
  const job = await get(path, {}, signal);
  const [line, desk] = await Promise.all([
    job.line === null ? null : Line.open(job.line, signal).catch(nullIf(404)),
    hasEnded(job) && deskOf(job, signal),
  ]);
  const node = element("div", { id: "desk" });
  setTitle(nameOf(job));
  if (desk) {
    fill(node, await endedView(desk, line));
  } else {
    const { card, ended } = progressCard(job, signal);
    fill(node, !line && element("h1", {}, nameOf(job)), card);
    ended.then(async () => fill(node, await endedView(await deskOf(await get(path, {}, signal), signal), line)));
  }
  return [line && lineHead(line, "plans", { isBrief: true }), node];
}
