// Putting a job on the desk, or files that are tried without a saved line.
import { addressOf, here } from "../address.js";
import { call, download, json, nullIf } from "../api.js";
import { byId, fill } from "../dom.js";
import { onClick } from "../forms.js";
import { showAdvice } from "../job/advice.js";
import { offerComparisons } from "../job/comparing.js";
import { follow, hasEnded } from "../job/progress.js";
import { offerRelease } from "../job/releasing.js";
import { showOperators, showStations } from "../job/stations.js";
import { openTab, setTabs } from "../job/tabs.js";
import { showVerdict } from "../job/verdict.js";
import { showTradeOffs } from "../job/why.js";
import { showHead } from "../lines/frame.js";
import { openLine } from "../lines/line.js";
import { reporting } from "../messages.js";
import { loadLaunchList } from "../plan/launch-list.js";
import { leavePlan, showPlan } from "../plan/moving.js";
import { unitsOf } from "../plan/units.js";
import { DAY_OPTIONS } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { sourceOfJob } from "../reading/source.js";
import { desk, newDraft, onLineChange, putOnDesk, readAgain } from "./desk.js";
import { discardDraft, draftOf, trialDraft } from "./drafts.js";
import "./facts.js";
import "./keeping.js";
import "./orders.js";
import "./rules.js";
import "./solving.js";

const PARTS = { trial: ["panels"], progress: ["progress"], unsolved: ["panels"], job: ["result", "tabs", "panels"] };

let [shownJob, files] = [null, null];

export const isOnDesk = (id) => id === shownJob;

export const showTab = (name) => openTab(name);

function show(state, title = "") {
  byId("desk").hidden = !state;
  for (const id of Object.values(PARTS).flat()) byId(id).hidden = !PARTS[state]?.includes(id);
  byId("desk-title").textContent = title;
  if (state) document.title = `${title} · Taktline`;
}

function offerFiles() {
  const prompt = desk.job ? "Drop other files here, or choose them" : "Drop the line's files here, or choose them";
  files = desk.draft && sourcePicker(desk.draft.source, { prompt, options: DAY_OPTIONS }, readAgain);
  for (const part of ["picker", "asking", "tables"]) fill(byId(`desk-${part}`), files?.[part]);
}

export function leaveDesk() {
  shownJob = null;
  show(null);
  putOnDesk();
  offerFiles();
  leavePlan();
  loadLaunchList(null);
  for (const id of ["releasing", "differences-panel"]) fill(byId(id));
}

export function showTrial() {
  putOnDesk({ draft: trialDraft() });
  offerFiles();
  show("trial", "Try a file");
  setTabs(null, { line: null });
  return openTab();
}

async function endedJob(job, signal) {
  if (hasEnded(job)) return job;
  show("progress", job.name || "Unnamed job");
  byId("progress-title").focus();
  await follow(job, signal);
  return json(`v1/jobs/${job.id}`, { signal });
}

async function fetchDraft(job, signal) {
  const instance = await json(`page/jobs/${job.id}/line`, { signal });
  return newDraft(sourceOfJob(job.name, instance), { name: job.name, instance });
}

function tabsOf(job, line, signal) {
  const hasStations = job.result.stations.length > 0;
  return {
    ...(line && { differences: null }),
    plan: () => showPlan(signal),
    ...(!line && { line: null }),
    ...(hasStations && { stations: () => Promise.all([showAdvice(signal), showStations()]), operators: () => showOperators(signal) }),
    why: () => showTradeOffs(signal),
    compare: () => offerComparisons(here().query.with, signal),
  };
}

export async function showJob(id, signal) {
  const path = `v1/jobs/${encodeURIComponent(id)}`;
  const found = await json(path, { signal });
  const line = found.line === null ? null : await openLine(found.line, signal).catch(nullIf(404));
  if (line) showHead(line, "plans", { isBrief: true });
  const [job, request, lines] = await Promise.all([
    endedJob(found, signal), json(`${path}/request`, { signal }), draftOf(id, () => fetchDraft(found, signal)),
  ]);
  const title = job.name || "Unnamed job";
  if (!job.result) {
    if (!line) {
      putOnDesk({ ...lines, job, request });
      offerFiles();
      setTabs(null, { line: null });
      await openTab();
    }
    show(line ? null : "unsolved", title);
    throw new Error(job.error ?? "The job was stopped before it had a sequence.");
  }
  const [verdict] = await Promise.all([json(`${path}/verdict`, { signal }), loadLaunchList(job, signal)]);
  putOnDesk({ ...lines, job, request, plan: unitsOf(job.result, request.instance) });
  offerFiles();
  setTabs(id, tabsOf(job, line, signal));
  show("job", line ? "" : title);
  showVerdict(verdict);
  shownJob = id;
  await Promise.all([openTab(here().parts[2]), line && offerRelease(line, signal)]);
}

onLineChange(() => {
  const { draft, instance, job } = desk;
  byId("welcome").hidden = Boolean(job || draft?.source.files.length);
  byId("save-as-line").hidden = !job || Boolean(job.line);
  if (job) byId("save-as-line").href = addressOf(["new"], { job: job.id });
  byId("line-panel").classList.toggle("empty", !instance && !draft?.source.files.length);
});
byId("example").onchange = reporting(async () => {
  const { value, selectedOptions: [option] } = byId("example");
  if (!value) return;
  const blob = await (await call(`page/examples/${value}.json`)).blob();
  if (value === byId("example").value) await files?.replace([new File([blob], option.text)]);
});
byId("desk-picker").onchange = ({ target }) => {
  if (target.id === "file") byId("example").value = "";
};
onClick(byId("discard"), () => {
  if (!desk.job) {
    desk.draft.edits = [];
    return readAgain();
  }
  discardDraft(desk.job.id);
  shownJob = null;
  return dispatchEvent(new HashChangeEvent("hashchange"));
});
onClick(byId("template"), () => download("v1/imports/template"));
const DOWNLOADS = { "download-list": "launch-list.xlsx", "download-xlsx": "schedule?format=xlsx", "download-csv": "schedule?format=csv" };
for (const [id, path] of Object.entries(DOWNLOADS)) onClick(byId(id), () => download(`v1/jobs/${desk.job.id}/${path}`));
onClick(byId("stop"), () => call(`v1/jobs/${encodeURIComponent(here().parts[1])}/cancel`, { method: "POST" }));
