// The list of earlier jobs.
import { json } from "./api.js";
import { byId, element, number } from "./dom.js";

let cursor = null;

function entry(job) {
  const when = new Date(job.created_at).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const facts = [when, job.status, job.result && `cost ${number(job.result.cost)}`].filter(Boolean).join(" · ");
  const button = element("button", { type: "button" }, element("bdi", {}, job.name || "Unnamed job"), element("small", {}, facts));
  button.setAttribute("aria-current", location.hash === `#${job.id}`);
  button.onclick = () => { location.hash = job.id; };
  return element("li", {}, button);
}

export async function listJobs(more = false) {
  const page = await json(`v1/jobs?limit=20${more ? `&cursor=${cursor}` : ""}`);
  const entries = page.items.length || more ? page.items.map(entry) : [element("li", { className: "hint" }, "None yet.")];
  byId("jobs")[more ? "append" : "replaceChildren"](...entries);
  cursor = page.next_cursor;
  byId("more-jobs").hidden = cursor === null;
}
