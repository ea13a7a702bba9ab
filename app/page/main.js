// Wires the controls to the views. The address's fragment names the job on show, so a reload or a link finds it again.
import { call, download, json } from "./api.js";
import { byId } from "./dom.js";
import { readFiles, watchFiles } from "./line/importing.js";
import { listJobs } from "./jobs.js";
import { showPreview } from "./line/facts.js";
import { follow, hasEnded } from "./progress.js";
import { showResult } from "./result.js";

let line = null;
let current = new AbortController();

const jobId = () => encodeURIComponent(location.hash.slice(1));

function show(view) {
  for (const id of ["welcome", "preview", "progress", "result"]) byId(id).hidden = id !== view;
  if (view && view !== "preview") byId("tables-card").hidden = byId("asking").hidden = true;
}

// Whatever was still loading belongs to the view before.
function startOver() {
  current.abort();
  current = new AbortController();
  return current.signal;
}

const reporting = (action) => async (event) => {
  byId("error").hidden = true;
  try {
    await action(event);
  } catch (error) {
    if (error.name === "AbortError") return;
    const unreachable = error instanceof TypeError && /fetch|load failed/i.test(error.message);
    byId("error").textContent = unreachable
      ? "The service cannot be reached, or the file has changed since it was chosen. Try again." : error.message;
    byId("error").hidden = false;
    byId("error").scrollIntoView({ block: "nearest" });
  }
};

async function readLine() {
  const signal = startOver();
  history.replaceState(null, "", location.pathname);
  [line, byId("solve").disabled] = [null, true];
  show(null);
  const read = await readFiles(signal);
  if (!read) return show("welcome");
  [line, byId("solve").disabled] = [{ name: read.name, instance: read.instance }, false];
  showPreview(read);
  return show("preview");
}

async function openJob() {
  const signal = startOver();
  if (!jobId()) {
    show(line ? "preview" : "welcome");
    return listJobs();
  }
  const path = `v1/jobs/${jobId()}`;
  let job = await json(path, { signal });
  if (!hasEnded(job)) {
    show("progress");
    byId("progress-title").focus();
    await Promise.all([listJobs(), follow(job, signal)]);
    job = await json(path, { signal });
  }
  const [request] = await Promise.all([json(`${path}/request`, { signal }), listJobs()]);
  signal.throwIfAborted();
  show(job.result ? "result" : line && "preview");
  if (!job.result) throw new Error(job.error ?? "The job was stopped before it had a sequence.");
  return showResult(job, request, signal);
}

async function submit(event) {
  event.preventDefault();
  const solver = { name: byId("solver").value, objective: byId("objective").value, time_limit: byId("seconds").valueAsNumber };
  byId("solve").disabled = true;
  try {
    const headers = { "Content-Type": "application/json" };
    location.hash = (await json("v1/jobs", { method: "POST", headers, body: JSON.stringify({ ...line, solver }) })).id;
  } finally {
    byId("solve").disabled = !line;
  }
}

watchFiles(reporting(readLine), reporting);
byId("objective").onchange = () => {
  const expected = byId("objective").value === "expected";
  if (expected) byId("solver").value = "auto";
  byId("solver").disabled = expected;
};
byId("solve-form").onsubmit = reporting(submit);
byId("stop").onclick = reporting(() => call(`v1/jobs/${jobId()}/cancel`, { method: "POST" }));
byId("template").onclick = reporting(() => download("v1/imports/template"));
for (const form of ["xlsx", "csv"]) {
  byId(`download-${form}`).onclick = reporting(() => download(`v1/jobs/${jobId()}/schedule?format=${form}`));
}
byId("more-jobs").onclick = reporting(() => listJobs(true));
window.onhashchange = reporting(openJob);
reporting(openJob)();
