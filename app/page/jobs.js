// The list of earlier jobs.
import { json } from "./api.js";
import { byId, element, number } from "./dom.js";

let [cursor, jobs] = [null, []];

export const listedJobs = () => jobs;

// Every job has the cost of a real day, which is simulated where its times have a spread.
export function describeJob({ created_at: created, status, priority, result }) {
  const when = new Date(created).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const figure = result && (result.expected_cost === null ? `cost ${number(result.cost)}` : `real day ${number(result.expected_cost)}`);
  return [when, result?.feasible === false ? "breaks hard rules" : status, priority !== "normal" && `${priority} priority`, figure].filter(Boolean).join(" · ");
}

function entry(job) {
  const facts = describeJob(job);
  const button = element("button", { type: "button" }, element("bdi", {}, job.name || "Unnamed job"), element("small", {}, facts));
  button.setAttribute("aria-current", location.hash.startsWith(`#${job.id}`));
  button.onclick = () => { location.hash = job.id; };
  return element("li", {}, button);
}

export async function listJobs(more = false) {
  const page = await json(`v1/jobs?limit=20${more ? `&cursor=${cursor}` : ""}`);
  const entries = page.items.length || more ? page.items.map(entry) : [element("li", { className: "hint" }, "None yet.")];
  byId("jobs")[more ? "append" : "replaceChildren"](...entries);
  [cursor, jobs] = [page.next_cursor, [...(more ? jobs : []), ...page.items]];
  byId("more-jobs").hidden = cursor === null;
}
