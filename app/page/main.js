// Wires the controls to the views. The address's fragment names the job on show, so a reload or a link finds it again.
import { call, download, json } from "./api.js";
import { byId } from "./dom.js";
import { listJobs } from "./jobs.js";
import { showPreview } from "./preview.js";
import { follow, hasEnded } from "./progress.js";
import { showResult } from "./result.js";

const READING_OPTIONS = ["launch_interval", "decimal", "sheet", "encoding"];
let file = null;
let line = null;
let current = new AbortController();

const jobId = () => encodeURIComponent(location.hash.slice(1));

function show(view) {
  for (const id of ["welcome", "preview", "progress", "result"]) byId(id).hidden = id !== view;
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
  if (!file) return;
  const signal = startOver();
  history.replaceState(null, "", location.pathname);
  [line, byId("solve").disabled] = [null, true];
  show(null);
  const body = new FormData();
  body.append("file", file);
  for (const study of byId("observations").files) body.append("observations", study);
  const query = new URLSearchParams(READING_OPTIONS.map((id) => [id, byId(id).value]).filter(([, value]) => value));
  const read = await json(`v1/imports?${query}`, { method: "POST", body, signal });
  [line, byId("solve").disabled] = [{ name: file.name.slice(0, 200).toWellFormed(), instance: read.instance }, false];
  showPreview(read);
  show("preview");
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

// Cleared first, so that choosing the same file again, after correcting it, is a change.
byId("file").onclick = () => { byId("file").value = ""; };
byId("file").onchange = reporting(() => {
  [file, byId("example").value] = [byId("file").files[0], ""];
  return readLine();
});
byId("example").onchange = reporting(async () => {
  const { value, selectedOptions: [option] } = byId("example");
  if (!value) return;
  const blob = await (await call(`page/examples/${value}.json`)).blob();
  if (value !== byId("example").value) return;
  for (const id of ["file", "observations", ...READING_OPTIONS]) byId(id).value = "";
  file = new File([blob], option.text);
  await readLine();
});
for (const id of ["observations", ...READING_OPTIONS]) byId(id).onchange = reporting(readLine);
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
