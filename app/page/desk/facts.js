// The line on the desk: its settings, and its models' demands and times.
import { desk, hasSpread, onLineChange, quantities } from "./desk.js";
import { byId, clockTime, counted, fillList, fillTable, number, timeIn } from "../dom.js";
import { extras, keepingFocus, quantityInput } from "./cells.js";

const MOST_MODELS = 200;
const MOST_STATIONS = 30;
const HORIZONS = { cyclic: "The sequence repeats.", open: "One shift.", paper: "It ends as in the source paper." };

function time(model, station) {
  const deviation = model.std_dev?.[station] ?? Math.sqrt(model.variance?.[station] ?? 0);
  return model.mean[station].toLocaleString("en", { maximumSignificantDigits: 6, useGrouping: false })
    + (deviation ? ` ± ${number(deviation)}` : "");
}

function facts(instance) {
  const { models, stations = [], previous = [], frozen = [], orders = [], breaks = [], time_unit: unit } = instance;
  const units = [...quantities(instance).values()].reduce((sum, count) => sum + count, 0);
  const speed = instance.conveyor_speed ? ` at speed ${instance.conveyor_speed}` : "";
  return [
    `${counted(units, "unit")} of ${counted(models.length, "model")}${stations.length ? "" : ". There are no stations, so only rules cost."}`,
    ...(stations.length ? [
      `on ${counted(stations.length, "station")}, launched every ${timeIn(instance)(instance.launch_interval)}${speed}.`,
      `Utility work, which is what an operator cannot finish within the station, costs ${instance.utility_cost ?? 1}${unit ? ` per ${unit}` : ""},`,
      `and idle time ${instance.idle_cost ?? 1}.`,
    ] : []),
    hasSpread(instance) && `Times vary${instance.distribution === "lognormal" ? " and are skewed" : ""}. A planning time is one that `
      + `${number(100 * (instance.confidence ?? 0.975))} % of units stay under.`,
    instance.variance_ratio && `A variance that is not given is ${instance.variance_ratio} × the mean.`,
    HORIZONS[instance.horizon ?? "cyclic"],
    instance.reduce_demand && "Demands are reduced to the minimum part set.",
    orders.length && `There ${orders.length > 1 ? "are" : "is"} ${counted(orders.length, "order")}.`,
    instance.start_time && `The first launch is at ${clockTime(instance.start_time)}, with ${counted(breaks.length, "break")}.`,
    previous.length && `Already on the line: ${counted(previous.length, "unit")}.`,
    frozen.length && `Frozen: ${counted(frozen.length, "unit")}.`,
  ].filter(Boolean).join(" ");
}

function showModels({ models, stations = [], orders = [], time_unit: unit }) {
  const shown = stations.slice(0, MOST_STATIONS);
  const ordered = Map.groupBy(orders, (order) => order.model);
  const columns = [
    [orders.length ? "Demand besides orders" : "Demand", (model) =>
      (model.orders ? model.demand : quantityInput(`Demand of ${model.name}`, model.demand ?? 0, "demand", model.name))],
    orders.length && ["In orders", (model) => (ordered.get(model.name) ?? []).reduce((sum, one) => sum + (one.quantity ?? 1), 0)],
    models.some(extras) && ["Features", extras],
  ].filter(Boolean);
  const stationRows = ["length", "operators", "utility_cost", "idle_cost"].filter((field) => shown.some((one) => one[field] != null))
    .map((field) => [`(${field.replace("_", " ")})`, ...columns.map(() => ""), ...shown.map((one) => one[field])]);
  fillTable("preview-table", ["Model", ...columns.map(([name]) => name), ...shown.map((one) => one.name)], [
    ...stationRows,
    ...models.slice(0, MOST_MODELS).map((model, at) =>
      [model.name, ...columns.map(([, cell]) => cell(model, at)), ...shown.map((_, station) => time(model, station))]),
  ]);
  byId("preview-note").textContent = [
    unit && stations.length && `Times are in ${unit}.`,
    (models.length > MOST_MODELS || stations.length > MOST_STATIONS)
      && `The table shows ${MOST_MODELS} models and ${MOST_STATIONS} stations at most. The line has them all.`,
  ].filter(Boolean).join(" ");
}

export const showWarnings = (warnings) => fillList("preview-warnings", warnings);

onLineChange(() => {
  if (!desk.instance) return;
  byId("preview-title").textContent = desk.job ? "The line" : "What was read";
  byId("preview-facts").textContent = facts(desk.instance);
  keepingFocus(() => showModels(desk.instance));
});
