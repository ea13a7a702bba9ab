// The figures and charts of a job's stations, and of its simulated days.
import { get } from "../api.js";
import { heatChart } from "../charts/heat.js";
import { drawMovement } from "../charts/movement.js";
import { chartBox } from "../charts/plot.js";
import { rangeChart } from "../charts/range.js";
import { box, card, element, hint, scrolling, table } from "../dom.js";
import { field, select } from "../forms.js";
import { awaited } from "../messages.js";
import { number, percent, workIn } from "../words.js";
import { adviceOn } from "./advice.js";

// Beyond this a schedule is tens of megabytes, which is for the downloads and not for a browser.
const MOST_CELLS = 1000000;
const BASELINES = { even_spread: "even spreading", current_sequence: "the current sequence" };

/** On a real day, as the advice beside them is. @param {Result} result @param {Instance} line */
function totals({ stations, simulation }, line) {
  if (!simulation)
    return table(
      ["Station", "Utility work", "Idle time"],
      stations.map((one) => [one.name, workIn(one.utility_time, line), workIn(one.idle_time, line)]),
    );
  return table(
    ["Station", "Utility work on a real day", "Idle time", "Chance that a unit overloads"],
    simulation.stations.map((one) => [
      one.name,
      workIn(one.expected_utility_time, line),
      workIn(one.expected_idle_time, line),
      percent(one.overload_probability),
    ]),
  );
}

/** @param {Result} result */
function realDays({ simulation: real, baseline, baseline_feasible: isFair, feasible, repeats }) {
  return (
    real &&
    card(
      `What a real ${repeats > 1 ? "pass" : "day"} costs`,
      element(
        "p",
        {},
        `Over ${number(real.runs)} simulated days it costs ${number(real.expected_cost)} on average `,
        `(standard error ${number(real.standard_error)}), and 19 days in 20 stay under ${number(real.cost_p95)}.`,
      ),
      rangeChart(real, isFair && feasible && BASELINES[baseline]),
    )
  );
}

/** @param {JobDesk} desk */
export function stationsPanel(desk) {
  const { result } = desk.job;
  return [
    card("What to change on the line", awaited(adviceOn(desk))),
    card(
      `Station totals${result.repeats > 1 ? " of one pass" : ""}`,
      scrolling("Station totals", totals(result, desk.solved.instance)),
    ),
    realDays(result),
  ];
}

/** At planning times, since a mean of many days has no one path. @param {JobDesk} desk */
export async function operatorsPanel({ job: { id, result }, solved: { instance }, signal }) {
  const { stations, sequence, utility_time: utility, simulation } = result;
  const title = "Utility work by station and position";
  if (stations.length * sequence.length > MOST_CELLS)
    return card(title, hint("This line is too large to draw. The CSV has every unit at every station."));
  /** @type {Schemas["Schedule"]} */
  const schedule = await get(`v1/jobs/${id}/schedule`, {}, signal);
  const [choice, movement] = [
    select(stations.map((one) => one.name)),
    chartBox("movement", "The operator's position in the station, unit by unit"),
  ];
  /** @param {number} index */
  const pick = (index) => {
    choice.selectedIndex = index;
    drawMovement(
      movement,
      schedule,
      index,
      (instance.conveyor_speed ?? 1) / (instance.stations?.[index].operators ?? 1),
    );
  };
  choice.onchange = () => pick(choice.selectedIndex);
  pick(stations.reduce((worst, one, at) => (one.utility_time > stations[worst].utility_time ? at : worst), 0));
  const yardstick = simulation && "All on this tab is at planning times, when every unit is slow. ";
  return [
    card(
      title,
      utility > 1e-9
        ? [
            hint(yardstick, "Click a row to see that station's operator."),
            heatChart(schedule, pick, instance.time_unit),
          ]
        : hint(yardstick, "No station needs any utility work."),
    ),
    element(
      "section",
      { className: "card" },
      box("heading", element("h2", {}, "Operator movement"), field("Station ", choice)),
      hint("The operator rides along with each unit, then walks back to the next."),
      movement,
    ),
  ];
}
