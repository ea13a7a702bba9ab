// What was read from a file.
import { byId, clockTime, counted, fillList, fillTable, number } from "../dom.js";

const MOST_MODELS = 200;
const MOST_STATIONS = 30;
const HORIZONS = { cyclic: "The sequence repeats.", open: "One shift.", paper: "It ends as in the source paper." };

const yesOrNo = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : value);
const picked = ({ feature, value = true }) =>
  (value === true || value === null ? feature : `${feature} = ${[value].flat().map(yesOrNo).join(" or ")}`);

function describeField(name, value) {
  if (name === "pairs") return counted(value.length, "pair");
  return `${name.replace("_", " ")} ${typeof value === "object" ? picked(value) : yesOrNo(value)}`;
}

// From whatever fields the rule has, so that a new kind needs nothing here.
function describeRule({ type, feature, value, penalty, at_least, at_most, ...others }) {
  if (others.plan) return `Stay near a plan of ${counted(others.plan.length, "unit")}`;
  const list = (fields) => Object.entries(fields).filter(([, one]) => one != null).map(([name, one]) => describeField(name, one));
  const [limits, rest, what] = [list({ at_least, at_most }), list(others), picked({ feature, value })];
  const text = limits.length ? `${[limits.join(" and "), rest.join(", ")].filter(Boolean).join(" ")} with ${what}`
    : [`${type} of ${what}`, rest.join(", ")].filter(Boolean).join(": ");
  const canBreak = limits.length || Object.keys(others).some((name) => name !== "cost");
  return text[0].toUpperCase() + text.slice(1) + (penalty != null ? ` (penalty ${number(penalty)})` : canBreak ? " (hard)" : "");
}

function describeExtra(extra, stations) {
  const added = extra.mean.flatMap((mean, at) => (mean ? [`${number(mean)} at ${stations[at].name}`] : []));
  return `Extra time for ${picked(extra)}: ${added.join(", ") || "none"}`;
}

function showOrders(orders) {
  byId("preview-orders").hidden = !orders.length;
  fillTable("preview-orders", ["Order", "Model", "Quantity", "Features and dates"],
    orders.slice(0, MOST_MODELS).map((order) => [order.id, order.model, order.quantity ?? 1, extras(order)]));
}

function time(model, station) {
  const deviation = model.std_dev?.[station] ?? Math.sqrt(model.variance?.[station] ?? 0);
  return model.mean[station].toLocaleString("en", { maximumSignificantDigits: 6, useGrouping: false })
    + (deviation ? ` ± ${number(deviation)}` : "");
}

const place = (position) => (typeof position === "number" ? `position ${position}` : clockTime(position));

const extras = (model) => [
  ...Object.entries(model.features ?? {}).filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name}: ${value}`)),
  model.earliest && `from ${place(model.earliest)}`,
  model.latest && `by ${place(model.latest)}`,
  model.due != null && `due ${place(model.due)}`,
  model.orders && counted(model.orders.length, "order id"),
].filter(Boolean).join(", ");

export function showPreview({ instance, warnings }) {
  const { models, stations = [], previous = [], frozen = [], rules = [], orders = [], breaks = [] } = instance;
  const demands = new Map(models.map((model) => [model.name, model.demand ?? 0]));
  for (const order of orders) demands.set(order.model, demands.get(order.model) + (order.quantity ?? 1));
  const units = [...demands.values()].reduce((sum, demand) => sum + demand, 0);
  byId("preview-facts").textContent = [
    `${counted(units, "unit")} of ${counted(models.length, "model")}${stations.length ? "" : ". There are no stations, so only rules cost."}`,
    ...(stations.length ? [
      `on ${counted(stations.length, "station")}, launched every ${instance.launch_interval} at speed ${instance.conveyor_speed ?? 1}.`,
      `Utility work costs ${instance.utility_cost ?? 1} and idle time ${instance.idle_cost ?? 1}.`,
      `Times are planned at confidence ${instance.confidence ?? 0.975}.`,
    ] : []),
    instance.variance_ratio && `A variance that is not given is ${instance.variance_ratio} × the mean.`,
    HORIZONS[instance.horizon ?? "cyclic"],
    instance.reduce_demand && "Demands are reduced to the minimum part set.",
    orders.length && `There ${orders.length > 1 ? "are" : "is"} ${counted(orders.length, "order")}.`,
    instance.start_time && `The first launch is at ${clockTime(instance.start_time)}, and there are ${counted(breaks.length, "break")}.`,
    previous.length && `Already on the line: ${counted(previous.length, "unit")}.`,
    frozen.length && `Frozen: ${counted(frozen.length, "unit")}.`,
  ].filter(Boolean).join(" ");
  fillList("preview-warnings", warnings);
  fillList("preview-rules", [...rules.map(describeRule), ...(instance.extra_times ?? []).map((extra) => describeExtra(extra, stations))]);

  const shown = stations.slice(0, MOST_STATIONS);
  const more = models.some(extras);
  const stationRows = ["length", "utility_cost", "idle_cost"].filter((field) => shown.some((one) => one[field] != null))
    .map((field) => [`(${field.replace("_", " ")})`, "", ...(more ? [""] : []), ...shown.map((one) => one[field])]);
  fillTable("preview-table", ["Model", "Demand", ...(more ? ["Features"] : []), ...shown.map((one) => one.name)], [
    ...stationRows,
    ...models.slice(0, MOST_MODELS).map((model) =>
      [model.name, demands.get(model.name), ...(more ? [extras(model)] : []), ...shown.map((_, station) => time(model, station))]),
  ]);
  showOrders(orders);
  const cut = Math.max(models.length, orders.length) > MOST_MODELS || stations.length > MOST_STATIONS;
  byId("preview-note").textContent = cut
    ? `A table shows ${MOST_MODELS} rows and ${MOST_STATIONS} stations at most. All were read.`
    : "";
}
