// Decides what is on the screen. The address's fragment names the job, and perhaps another to compare it with.
import { showAdvice } from "./job/advice.js";
import { call, download, json } from "./api.js";
import { offerComparisons } from "./job/comparing.js";
import { desk, putOnDesk } from "./desk/desk.js";
import { byId } from "./dom.js";
import { reporting } from "./errors.js";
import { listJobs } from "./jobs.js";
import { showWarnings } from "./desk/facts.js";
import { forgetFilesUnlessOf, readFiles, watchFiles } from "./desk/importing.js";
import "./desk/keeping.js";
import "./desk/orders.js";
import "./desk/rules.js";
import { loadLaunchList } from "./plan/launch-list.js";
import { leavePlan, showPlan } from "./plan/moving.js";
import { unitsOf } from "./plan/units.js";
import { follow, hasEnded } from "./job/progress.js";
import { suggestSettings } from "./desk/solving.js";
import { showOperators, showStations } from "./job/stations.js";
import { openTab, resetTabs } from "./job/tabs.js";
import { showVerdict } from "./job/verdict.js";
import { showTradeOffs } from "./job/why.js";

const VIEWS = { welcome: ["welcome"], line: ["panels"], progress: ["progress"], job: ["result", "tabs", "panels"] };
let current = new AbortController();

const jobIds = () => location.hash.slice(1).split("/").map(encodeURIComponent);

function show(view) {
  for (const id of Object.values(VIEWS).flat()) byId(id).hidden = !VIEWS[view]?.includes(id);
}

// Whatever was shown, or was still loading, belongs to the view before.
function startOver() {
  current.abort();
  current = new AbortController();
  show(null);
  putOnDesk();
  resetTabs({});
  leavePlan();
  loadLaunchList(null);
  showWarnings([]);
  return current.signal;
}

function showLine(state) {
  putOnDesk(state);
  suggestSettings();
  show("line");
  return openTab("line");
}

async function readLine() {
  const signal = startOver();
  if (location.hash) history.pushState(null, "", location.pathname);
  listJobs().catch(() => {}); // The read reports an outage.
  const read = await readFiles(signal);
  if (!read) return show("welcome");
  showWarnings(read.warnings);
  return showLine({ name: read.name, instance: read.instance });
}

async function endedJob(path, signal) {
  const job = await json(path, { signal });
  if (hasEnded(job)) return job;
  show("progress");
  byId("progress-title").focus();
  await follow(job, signal);
  return (await Promise.all([json(path, { signal }), listJobs()]))[0];
}

async function openJob() {
  const [id, other] = jobIds();
  const signal = startOver();
  const path = `v1/jobs/${id}`;
  forgetFilesUnlessOf(id);
  if (!id) show("welcome");
  await listJobs();
  if (!id) return;
  const [job, request] = await Promise.all([endedJob(path, signal), json(`${path}/request`, { signal })]);
  const state = { name: job.name, instance: request.instance, job, request };
  if (!job.result) {
    await showLine(state);
    throw new Error(job.error ?? "The job was stopped before it had a sequence.");
  }
  const [verdict] = await Promise.all([json(`${path}/verdict`, { signal }), loadLaunchList(path, signal)]);
  putOnDesk({ ...state, plan: unitsOf(job.result, request.instance) });
  suggestSettings();
  byId("stations-tab").hidden = byId("operators-tab").hidden = !job.result.stations.length;
  resetTabs({
    plan: showPlan,
    stations: () => Promise.all([showAdvice(signal), showStations()]),
    operators: () => showOperators(signal),
    why: () => showTradeOffs(signal),
    compare: () => offerComparisons(other, signal),
  });
  show("job");
  showVerdict(verdict);
  await openTab(other ? "compare" : "plan");
}

const downloads = { "download-list": "launch-list.xlsx", "download-xlsx": "schedule?format=xlsx", "download-csv": "schedule?format=csv" };
for (const [id, path] of Object.entries(downloads)) byId(id).onclick = reporting(() => download(`v1/jobs/${desk.job.id}/${path}`));
byId("stop").onclick = reporting(() => call(`v1/jobs/${jobIds()[0]}/cancel`, { method: "POST" }));
byId("template").onclick = reporting(() => download("v1/imports/template"));
byId("more-jobs").onclick = reporting(() => listJobs(true));
watchFiles(reporting(readLine));
window.onhashchange = reporting(openJob);
reporting(openJob)();
