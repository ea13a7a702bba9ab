// Lists of jobs.
import { jobAddress, lineAddress } from "./address.js";
import { json } from "./api.js";
import { byId, element, fill, hint, link, scrolling, table } from "./dom.js";
import { button } from "./forms.js";
import { capitalised, doneAt, number } from "./words.js";

const PAGE = 100;

const outcome = ({ status, result }) => (result?.feasible === false ? "Breaks hard rules" : capitalised(status));

// Every job has the cost of a real day, which is simulated where its times have a spread.
function cost({ result }) {
  if (!result) return "";
  return result.expected_cost === null ? number(result.cost) : `${number(result.expected_cost)} on a real day`;
}

export const describeJob = (job) => [job.name || "Unnamed job", doneAt(job.created_at), outcome(job), cost(job)].filter(Boolean).join(" · ");

// Newest first. The jobs of trade-offs are left out, since their parent shows them.
export async function fetchJobs(query, signal) {
  const page = await json(`v1/jobs?${new URLSearchParams({ limit: PAGE, ...query })}`, { signal });
  return { jobs: page.items.filter((job) => !(job.parent && job.batch)), cursor: page.next_cursor };
}

export function jobTable(jobs) {
  if (!jobs.length) return hint("None yet.");
  return scrolling("Jobs", table(["Job", "Line", "Started", "Outcome", "Late units", "Cost"], jobs.map((job) => [
    link(job.name || "Unnamed job", jobAddress(job.id)),
    job.line && link(job.line, lineAddress(job.line)),
    doneAt(job.created_at),
    outcome(job) + (job.priority === "normal" ? "" : `, ${job.priority} priority`),
    job.result && number(job.result.late_units),
    cost(job),
  ])), "scroll tall wrapping");
}

export async function showJobs(signal, earlier = [], query = {}) {
  const { jobs, cursor } = await fetchJobs(query, signal);
  const all = [...earlier, ...jobs];
  document.title = "Jobs · Taktline";
  fill(byId("view"), element("h1", {}, "Jobs"), element(
    "section", { className: "card", id: "jobs" }, jobTable(all), cursor && button("Show more", () => showJobs(signal, all, { cursor })),
  ));
}
