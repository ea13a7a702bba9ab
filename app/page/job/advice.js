// What to change on the line, in sentences. Each suggestion can be solved as a new job.
import { go, jobAddress } from "../address.js";
import { json } from "../api.js";
import { desk } from "../desk/desk.js";
import { chosenSolver, submit } from "../desk/solving.js";
import { byId, element } from "../dom.js";
import { button } from "../forms.js";
import { counted, percent, timeIn, workIn } from "../words.js";

const MOST_STATIONS = 5;
const [LONGER, FASTER] = [1.1, 0.95];

// A what-if is no plan of a saved line, so it has no `from_line`.
function tryButton(text, what, edit) {
  return button(text, async () => {
    const instance = structuredClone(desk.solvedLine);
    edit(instance);
    const id = await submit(`${desk.job.name ?? "Line"}: ${what}`, { instance, solver: chosenSolver(instance) });
    go(jobAddress(id, "compare", { with: desk.job.id }));
  }, { ariaLabel: `${text}: ${what}` });
}

function speedUp(instance, at) {
  for (const owner of [...instance.models, ...instance.extra_times ?? []]) {
    if (instance.variance_ratio && !owner.variance) owner.std_dev ??= owner.mean.map((mean) => Math.sqrt(instance.variance_ratio * mean));
    for (const [field, factor] of [["mean", FASTER], ["std_dev", FASTER], ["variance", FASTER ** 2]]) {
      if (owner[field]) owner[field][at] *= factor;
    }
  }
}

function describeStation(station, total, time) {
  const { name, utility_time: utility, unavoidable_utility_time: unavoidable } = station;
  const at = desk.request.instance.stations.findIndex((one) => one.name === name);
  const fixed = unavoidable > 1e-9 ? `No sequence can avoid ${time(unavoidable)} of that.` : "None of that is shown to be unavoidable.";
  return element(
    "li",
    {},
    element("span", {}, element("strong", {}, element("bdi", {}, name)),
      ` has ${time(utility)} of utility work${total ? `, ${percent(station.cost / total)} of its cost on the line` : ""}. ${fixed} `
      + `A station 10 % longer would save ${time(station.saved_if_longer)}, and 5 % less work ${time(station.saved_if_faster)}.`),
    tryButton("Try longer", `${name} 10 % longer`, (instance) => { instance.stations[at].length *= LONGER; }),
    tryButton("Try less work", `5 % less work at ${name}`, (instance) => speedUp(instance, at)),
  );
}

function describeInterval(other, now, time) {
  const change = (field, noun) => {
    const more = other[field] - now[field];
    return Math.abs(more) < 1e-9 ? `the same ${noun}` : `${time(Math.abs(more))} ${more > 0 ? "more" : "less"} ${noun}`;
  };
  const takt = `takt of ${timeIn(desk.request.instance)(other.launch_interval)}`;
  return element(
    "li",
    {},
    element("span", {}, `A ${takt} would mean ${change("utility_time", "utility work")} and ${change("idle_time", "idle time")}.`),
    tryButton("Try it", takt, (instance) => { instance.launch_interval = other.launch_interval; }),
  );
}

export async function showAdvice(signal) {
  for (const id of ["dear-stations", "intervals"]) byId(id).replaceChildren();
  byId("staffing").textContent = "Working it out…";
  const advice = await json(`v1/jobs/${desk.job.id}/advice`, { signal });
  const { stations, launch_intervals: intervals, utility_workers: { median, p95 } } = advice;
  const [time, now] = [workIn(desk.request.instance), intervals[2]];
  const total = stations.reduce((sum, station) => sum + station.cost, 0);
  byId("staffing").textContent = !p95 ? "This sequence needs no utility worker."
    : !advice.days ? `Staff ${counted(p95, "utility worker")}: that many are needed at the busiest moment.`
      : `Staff ${counted(p95, "utility worker")} to be safe on 19 days in 20. A median day needs ${median} at its busiest moment.`;
  byId("advice-note").textContent = `For this sequence as it stands${advice.days ? ", on a real day" : ""}. `
    + "Trying a suggestion solves it as a new job, and compares the two.";
  const dear = stations.filter((station) => station.utility_time > 1e-9 && station.cost >= total / 200).slice(0, MOST_STATIONS);
  byId("dear-stations").replaceChildren(...dear.map((station) => describeStation(station, total, time)));
  byId("intervals").replaceChildren(...intervals.filter((one) => one !== now).map((one) => describeInterval(one, now, time)));
}
