// Lists of jobs.
import { jobAddress, lineAddress } from "./address.js";
import { get } from "./api.js";
import { element, hint, link, refill, scrolling, table } from "./dom.js";
import { button } from "./forms.js";
import { capitalised, doneAt, joined, number, setTitle } from "./words.js";

/** @typedef {Schemas["JobPage"]["items"][number]} ListedJob */

const PAGE = 100;

/** @param {{name: string | null}} job */
export const nameOf = ({ name }) => name || "Unnamed job";

/** @param {ListedJob} job */
const outcome = ({ status, result }) => (result?.feasible === false ? "Breaks hard rules" : capitalised(status));

/** Every job has the cost of a real day, which is simulated where its times have a spread. @param {ListedJob} job */
function cost({ result }) {
  if (!result) return "";
  return result.expected_cost === null ? number(result.cost) : `${number(result.expected_cost)} on a real day`;
}

/** @param {ListedJob} job */
export const describeJob = (job) => joined([nameOf(job), doneAt(job.created_at), outcome(job), cost(job)], " · ");

/** Newest first. The jobs of trade-offs are left out, since their parent shows them. @param {Query} query @param {AbortSignal} signal */
export async function fetchJobs(query, signal) {
  /** @type {Schemas["JobPage"]} */
  const page = await get("v1/jobs", { limit: PAGE, ...query }, signal);
  return { jobs: page.items.filter((job) => !(job.parent && job.batch)), cursor: page.next_cursor };
}

/** @param {ListedJob[]} jobs */
export function jobTable(jobs) {
  if (!jobs.length) return hint("None yet.");
  const rows = jobs.map((job) => [
    link(nameOf(job), jobAddress(job.id)),
    job.line && link(job.line, lineAddress(job.line)),
    doneAt(job.created_at),
    outcome(job) + (job.priority === "normal" ? "" : `, ${job.priority} priority`),
    job.result && number(job.result.late_units),
    cost(job),
  ]);
  return scrolling("Jobs", table(["Job", "Line", "Started", "Outcome", "Late units", "Cost"], rows), "tall wrapping");
}

/** @param {AbortSignal} signal */
export async function jobsView(signal) {
  const node = element("section", { className: "card", id: "jobs" });
  /** @param {ListedJob[]} earlier @param {string | null} after */
  async function show(earlier, after) {
    const { jobs, cursor } = await fetchJobs({ cursor: after }, signal);
    const all = [...earlier, ...jobs];
    refill(node, jobTable(all), cursor && button("Show more", () => show(all, cursor)));
  }
  await show([], null);
  setTitle("Jobs");
  return [element("h1", {}, "Jobs"), node];
}
