// A job's result.
import { json } from "./api.js";
import { byId, clockTime, counted, element, fillList, fillTable, number, percent } from "./dom.js";
import { drawHeat } from "./charts/heat.js";
import { drawMovement } from "./charts/movement.js";
import { drawRange } from "./charts/range.js";
import { drawStrip } from "./plan/strip.js";

// Beyond this a schedule is tens of megabytes, which is for the downloads and not for a browser.
const MOST_CELLS = 1000000;
const MOST_VIOLATIONS = 500;

const BASELINES = { even_spread: "even spreading", current_sequence: "the current sequence" };

function saving(cost, baseline, name) {
  const amount = baseline - cost;
  if (Math.abs(amount) <= 1e-9 * baseline) return `costs the same as ${name}`;
  const figure = number(Math.abs(amount)) + (baseline ? ` (${percent(Math.abs(amount) / baseline)})` : "");
  return amount > 0 ? `saves ${figure} against ${name}` : `costs ${figure} more than ${name}`;
}

function verdict({ result, status, error }, expected) {
  if (!result.feasible) return ["bad", "✕ Breaks hard rules", error ?? "It was stopped before they were met."];
  if (status === "failed") return ["bad", "✕ Failed", `${error} This is the best sequence that it had found.`];
  if (result.optimal) return ["good", "✓ Proved optimal", "No sequence costs less."];
  const label = status === "cancelled" ? "Stopped early, not proved optimal" : "Not proved optimal";
  if (result.gap === null) return ["", label, expected ? "Expected costs have no bound." : "This solver gives no bound."];
  return ["", label, `At most ${percent(Math.max(result.gap, 1e-5))} more could be saved.`];
}

function showHeadline(job, request) {
  const { result } = job;
  const [real, baseline] = [result.simulation, BASELINES[result.baseline]];
  const expected = request.solver?.objective === "expected" && real;
  byId("result-name").textContent = [
    job.name, counted(result.sequence.length, "unit"),
    result.repeats > 1 && `repeated ${result.repeats} times; figures are for one pass`,
    `${request.solver?.name ?? "auto"}, ${result.runtime.toFixed(2)} s`,
  ].filter(Boolean).join(" · ");
  byId("headline").textContent = !result.feasible ? "No sequence that meets the hard rules was found"
    : expected ? `On a real day, this sequence ${saving(real.expected_cost, real.baseline_expected_cost, baseline)}`
      : `This sequence ${saving(result.cost, result.baseline_cost, baseline)}`;
  const [tone, label, text] = verdict(job, expected);
  Object.assign(byId("verdict"), { className: `badge ${tone}`, textContent: label });
  byId("verdict-text").textContent = text;
  const figures = [
    [result.stations.length ? "Cost at planning times" : "Cost", result.cost], [`With ${baseline}`, result.baseline_cost],
    ...(result.stations.length ? [["Utility time", result.utility_time], ["Idle time", result.idle_time]] : []),
    (result.rules.length || result.rule_cost) && ["Rule costs", result.rule_cost],
    result.late_units && ["Late units", result.late_units],
    real && ["Expected on a real day", real.expected_cost],
  ];
  byId("figures").replaceChildren(...figures.filter(Boolean).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, number(value)))));
}

function showSequence(result, instance) {
  const readers = [...instance.rules ?? [], ...instance.extra_times ?? []];
  const named = new Set(readers.flatMap((rule) => [rule.feature, rule.before?.feature ?? rule.feature]));
  const featuresBy = (owners, key) => new Map(owners.map((one) => [one[key], new Map(Object.entries(one.features ?? {}))]));
  const [models, ordered] = [featuresBy(instance.models, "name"), featuresBy(instance.orders ?? [], "id")];
  const features = [...named].filter((name) => [...models.values(), ...ordered.values()].some((own) => own.has(name)));
  const valueOf = (at, feature) => {
    const value = ordered.get(result.orders?.[at])?.get(feature) ?? models.get(result.sequence[at]).get(feature) ?? false;
    return typeof value === "boolean" ? (value ? "yes" : "no") : String(value);
  };
  const choice = byId("colour-by");
  choice.replaceChildren(...["model", ...features].map((name) => element("option", {}, name)));
  byId("colour-label").hidden = !features.length;
  choice.onchange = () => {
    const feature = features[choice.selectedIndex - 1];
    drawStrip(result, (at) => (feature === undefined ? result.sequence[at] : valueOf(at, feature)));
  };
  choice.onchange();

  const details = byId("launch-details");
  const orders = (cell) => (result.orders ? [cell] : []);
  const timed = (cell) => (instance.launch_interval ? [cell] : []);
  details.ontoggle = () => details.open && fillTable(
    "launch-list",
    ["Position", "Model", ...orders("Order"), ...timed("Launch time"), ...features],
    result.sequence.map((name, at) => [
      at + 1, name, ...orders(result.orders?.[at]),
      ...timed(result.launch_at ? clockTime(result.launch_at[at]) : number(at * instance.launch_interval)),
      ...features.map((feature) => valueOf(at, feature)),
    ]),
  );
  details.ontoggle();
}

function showTables({ rules, violations, stations, simulation, warnings }) {
  byId("rules-card").hidden = !rules.length;
  fillList("rules", rules.map((rule) => rule.message));
  byId("violations-card").hidden = !violations.length;
  const rows = violations.slice(0, MOST_VIOLATIONS).map((one) => [one.position, one.hard ? "hard" : number(one.cost), one.message]);
  if (violations.length > MOST_VIOLATIONS) rows.push(["…", "", "The workbook lists the others."]);
  fillTable("violations", ["Position", "Penalty", "What is broken"], rows);
  const simulated = simulation ? ["Expected utility time", "Chance that a unit overloads"] : [];
  fillTable("stations", ["Station", "Utility time", "Idle time", "Cost", ...simulated], stations.map((one, at) => {
    const real = simulation?.stations[at];
    const more = real ? [number(real.expected_utility_time), percent(real.overload_probability)] : [];
    return [one.name, number(one.utility_time), number(one.idle_time), number(one.cost), ...more];
  }));
  byId("warnings-card").hidden = !warnings.length;
  fillList("warnings", warnings);
}

function showSimulation(real, baseline) {
  byId("range-card").hidden = !real;
  if (!real) return;
  byId("range-text").textContent = `Over ${real.runs.toLocaleString("en")} simulated days it costs `
    + `${number(real.expected_cost)} on average (standard error ${number(real.standard_error)}), and 19 days in 20 stay `
    + `under ${number(real.cost_p95)}. On the same days it ${saving(real.expected_cost, real.baseline_expected_cost, baseline)}.`;
  drawRange(real, baseline);
}

async function showStations(job, instance, signal) {
  const { stations, sequence, utility_time: utility } = job.result;
  const fits = stations.length * sequence.length <= MOST_CELLS;
  byId("movement-card").hidden = byId("heat").hidden = true;
  byId("heat-note").textContent = !fits ? "This line is too large to draw. The CSV has every unit at every station."
    : utility > 1e-9 ? "Click a row to see that station's operator." : "No station needs any utility work.";
  byId("stations-card").hidden = !stations.length;
  if (!fits || !stations.length) return;
  const schedule = await json(`v1/jobs/${job.id}/schedule`, { signal });
  const choice = byId("station");
  choice.replaceChildren(...stations.map((one) => element("option", {}, `${one.name} (utility ${number(one.utility_time)})`)));
  const pick = (index) => {
    choice.selectedIndex = index;
    drawMovement(schedule, index, instance.conveyor_speed ?? 1);
  };
  choice.onchange = () => pick(choice.selectedIndex);
  byId("movement-card").hidden = false;
  pick(stations.reduce((worst, one, at) => (one.utility_time > stations[worst].utility_time ? at : worst), 0));
  byId("heat").hidden = utility <= 1e-9;
  if (!byId("heat").hidden) drawHeat(schedule, pick);
}

export async function showResult(job, request, signal) {
  showHeadline(job, request);
  showSequence(job.result, request.instance);
  showTables(job.result);
  showSimulation(job.result.simulation, BASELINES[job.result.baseline]);
  byId("headline").focus();
  await showStations(job, request.instance, signal);
}
