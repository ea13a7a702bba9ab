// What to change on the line, in sentences. Each suggestion can be solved as a new job.
import { go, jobAddress } from "../address.js";
import { get, write } from "../api.js";
import { element, hint } from "../dom.js";
import { button } from "../forms.js";
import { counted, percent, timeIn, workIn } from "../words.js";

const MOST_STATIONS = 5;

/** @param {JobDesk} desk @param {string} text @param {{change: string, what: string, station?: string, launch_interval?: number}} asked */
function tryButton({ job }, text, asked) {
  const solve = async () => {
    const { id } = await write(`page/jobs/${job.id}/what-if`, {
      ...asked,
      what: [...asked.what].slice(0, 200).join(""),
    });
    go(jobAddress(id, "compare", { with: job.id }));
  };
  return button(text, solve, { ariaLabel: `${text}: ${asked.what}` });
}

/** @param {JobDesk} desk @param {Schemas["Advice"]["stations"][number]} advice @param {number} total of all stations' costs */
function describeStation(desk, advice, total) {
  const { name: station, utility_time: utility, unavoidable_utility_time: unavoidable } = advice;
  /** @param {number} value */
  const time = (value) => workIn(value, desk.solved.instance);
  const fixed =
    unavoidable > 1e-9
      ? `No sequence can avoid ${time(unavoidable)} of that.`
      : "None of that is shown to be unavoidable.";
  return element(
    "li",
    {},
    element(
      "span",
      {},
      element("strong", {}, element("bdi", {}, station)),
      ` has ${time(utility)} of utility work${total ? `, ${percent(advice.cost / total)} of its cost on the line` : ""}. ${fixed} `,
      `A station 10 % longer would save ${time(advice.saved_if_longer)}, and 5 % less work ${time(advice.saved_if_faster)}.`,
    ),
    tryButton(desk, "Try longer", { change: "longer", station, what: `${station} 10 % longer` }),
    tryButton(desk, "Try less work", { change: "faster", station, what: `5 % less work at ${station}` }),
  );
}

/** @typedef {Schemas["Advice"]["launch_intervals"][number]} Interval */

/** @param {JobDesk} desk @param {Interval} other @param {Interval} now */
function describeInterval(desk, other, now) {
  const [{ instance }, { launch_interval }] = [desk.solved, other];
  /** @type {(more: number, noun: string) => string} */
  const change = (more, noun) =>
    Math.abs(more) < 1e-9
      ? `the same ${noun}`
      : `${workIn(Math.abs(more), instance)} ${more > 0 ? "more" : "less"} ${noun}`;
  const [utility, idle] = [
    change(other.utility_time - now.utility_time, "utility work"),
    change(other.idle_time - now.idle_time, "idle time"),
  ];
  const what = `takt of ${timeIn(launch_interval, instance)}`;
  return element(
    "li",
    {},
    element("span", {}, `A ${what} would mean ${utility} and ${idle}.`),
    tryButton(desk, "Try it", { change: "takt", launch_interval, what }),
  );
}

/** @param {Schemas["Advice"]} advice */
function staffing({ days, utility_workers: { median, p95 } }) {
  if (!p95) return "This sequence needs no utility worker.";
  if (!days) return `Staff ${counted(p95, "utility worker")}: that many are needed at the busiest moment.`;
  return `Staff ${counted(p95, "utility worker")} to be safe on 19 days in 20. A median day needs ${median} at its busiest moment.`;
}

/** @param {JobDesk} desk */
export async function adviceOn(desk) {
  /** @type {Schemas["Advice"]} */
  const advice = await get(`v1/jobs/${desk.job.id}/advice`, {}, desk.signal);
  const { stations, launch_intervals: intervals, days } = advice;
  const [total, now] = [stations.reduce((sum, station) => sum + station.cost, 0), intervals[2]];
  const dear = stations
    .filter((station) => station.utility_time > 1e-9 && station.cost >= total / 200)
    .slice(0, MOST_STATIONS);
  return [
    element("p", { id: "staffing" }, staffing(advice)),
    element(
      "ul",
      { id: "dear-stations", className: "suggestions" },
      dear.map((station) => describeStation(desk, station, total)),
    ),
    element(
      "ul",
      { className: "suggestions" },
      intervals.filter((one) => one !== now).map((one) => describeInterval(desk, one, now)),
    ),
    hint(
      `For ${desk.job.result.repeats > 1 ? "one pass of " : ""}this sequence as it stands${days ? ", on a real day" : ""}. `,
      "Trying a suggestion solves it as a new job, and compares the two.",
    ),
  ];
}
