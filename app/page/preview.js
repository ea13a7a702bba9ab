// What was read from a file.
import { byId, counted, fillList, fillTable, number } from "./dom.js";

const MOST_MODELS = 200;
const MOST_STATIONS = 30;
const HORIZONS = { cyclic: "The sequence repeats.", open: "One shift.", paper: "It ends as in the source paper." };

function describeRule(rule) {
  if (rule.type === "spacing") {
    const what = (rule.value ?? true) === true ? rule.feature : `${rule.feature} = ${rule.value}`;
    const price = rule.penalty == null ? "hard" : `penalty ${number(rule.penalty)}`;
    return `At most ${rule.at_most} in any ${rule.in_any} with ${what} (${price})`;
  }
  const run = rule.max_run ? `, and a run is ${rule.max_run} long at most` : "";
  return `A change of ${rule.feature} costs ${number(rule.cost ?? 0)}${run}`;
}

function time(model, station) {
  const deviation = model.std_dev?.[station] ?? Math.sqrt(model.variance?.[station] ?? 0);
  return model.mean[station].toLocaleString("en", { maximumSignificantDigits: 6, useGrouping: false })
    + (deviation ? ` ± ${number(deviation)}` : "");
}

const extras = (model) => [
  ...Object.entries(model.features ?? {}).filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name}: ${value}`)),
  model.earliest && `from position ${model.earliest}`,
  model.latest && `by position ${model.latest}`,
  model.orders && counted(model.orders.length, "order id"),
].filter(Boolean).join(", ");

export function showPreview({ instance, warnings }) {
  const { models, stations, previous = [], frozen = [], rules = [] } = instance;
  const units = models.reduce((sum, model) => sum + model.demand, 0);
  byId("preview-facts").textContent = [
    `${counted(units, "unit")} of ${counted(models.length, "model")} on ${counted(stations.length, "station")},`,
    `launched every ${instance.launch_interval} at speed ${instance.conveyor_speed ?? 1}.`,
    `Utility work costs ${instance.utility_cost ?? 1} and idle time ${instance.idle_cost ?? 1}.`,
    `Times are planned at confidence ${instance.confidence ?? 0.975}.`,
    instance.variance_ratio && `A variance that is not given is ${instance.variance_ratio} × the mean.`,
    HORIZONS[instance.horizon ?? "cyclic"],
    instance.reduce_demand && "Demands are reduced to the minimum part set.",
    previous.length && `Already on the line: ${counted(previous.length, "unit")}.`,
    frozen.length && `Frozen: ${counted(frozen.length, "unit")}.`,
  ].filter(Boolean).join(" ");
  fillList("preview-warnings", warnings);
  fillList("preview-rules", rules.map(describeRule));

  const shown = stations.slice(0, MOST_STATIONS);
  const more = models.some(extras);
  const stationRows = ["length", "utility_cost", "idle_cost"].filter((field) => shown.some((one) => one[field] != null))
    .map((field) => [`(${field.replace("_", " ")})`, "", ...(more ? [""] : []), ...shown.map((one) => one[field])]);
  fillTable("preview-table", ["Model", "Demand", ...(more ? ["Features"] : []), ...shown.map((one) => one.name)], [
    ...stationRows,
    ...models.slice(0, MOST_MODELS).map((model) =>
      [model.name, model.demand, ...(more ? [extras(model)] : []), ...shown.map((_, station) => time(model, station))]),
  ]);
  const cut = models.length > MOST_MODELS || stations.length > MOST_STATIONS;
  byId("preview-note").textContent = cut
    ? `The table shows the first ${Math.min(models.length, MOST_MODELS)} models and ${shown.length} stations. All were read.`
    : "";
}
