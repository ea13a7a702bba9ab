// The charts of a job's stations, and of its simulated days.
import { json } from "../api.js";
import { drawHeat } from "../charts/heat.js";
import { drawMovement } from "../charts/movement.js";
import { drawRange } from "../charts/range.js";
import { desk } from "../desk/desk.js";
import { byId, element, fillTable } from "../dom.js";
import { number, percent, workIn } from "../words.js";

// Beyond this a schedule is tens of megabytes, which is for the downloads and not for a browser.
const MOST_CELLS = 1000000;
const BASELINES = { even_spread: "even spreading", current_sequence: "the current sequence" };

// On a real day, as the advice beside them is.
function showTotals({ stations, simulation }, time) {
  if (!simulation) {
    return fillTable("stations", ["Station", "Utility work", "Idle time"], stations.map((one) =>
      [one.name, time(one.utility_time), time(one.idle_time)]));
  }
  return fillTable("stations", ["Station", "Utility work on a real day", "Idle time", "Chance that a unit overloads"], simulation.stations.map((one) =>
    [one.name, time(one.expected_utility_time), time(one.expected_idle_time), percent(one.overload_probability)]));
}

function showDays({ simulation: real, baseline, baseline_feasible: isFair, feasible }) {
  byId("range-card").hidden = !real;
  if (!real) return null;
  byId("range-text").textContent = `Over ${real.runs.toLocaleString("en")} simulated days it costs `
    + `${number(real.expected_cost)} on average (standard error ${number(real.standard_error)}), and 19 days in 20 stay `
    + `under ${number(real.cost_p95)}.`;
  return drawRange(real, isFair && feasible && BASELINES[baseline]);
}

export function showStations() {
  showTotals(desk.job.result, workIn(desk.request.instance));
  return showDays(desk.job.result);
}

// At planning times, since a mean of many days has no one path.
export async function showOperators(signal) {
  const { job: { id, result }, request: { instance } } = desk;
  const { stations, sequence, utility_time: utility } = result;
  const fits = stations.length * sequence.length <= MOST_CELLS;
  const yardstick = result.simulation ? "All on this tab is at planning times, when every unit is slow. " : "";
  byId("movement-card").hidden = byId("heat").hidden = true;
  byId("heat-note").textContent = !fits ? "This line is too large to draw. The CSV has every unit at every station."
    : utility > 1e-9 ? `${yardstick}Click a row to see that station's operator.` : `${yardstick}No station needs any utility work.`;
  if (!fits) return;
  const schedule = await json(`v1/jobs/${id}/schedule`, { signal });
  const choice = byId("station");
  choice.replaceChildren(...stations.map((one) => element("option", {}, one.name)));
  const pick = (index) => {
    choice.selectedIndex = index;
    drawMovement(schedule, index, (instance.conveyor_speed ?? 1) / (instance.stations[index].operators ?? 1));
  };
  choice.onchange = () => pick(choice.selectedIndex);
  byId("movement-card").hidden = false;
  pick(stations.reduce((worst, one, at) => (one.utility_time > stations[worst].utility_time ? at : worst), 0));
  byId("heat").hidden = utility <= 1e-9;
  if (!byId("heat").hidden) drawHeat(schedule, pick, instance.time_unit);
}
