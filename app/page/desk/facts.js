// The line on the desk: its settings, and its models' demands and times.
import { byId, fill, fillList, keepingPlace } from "../dom.js";
import { extras } from "../editing/features.js";
import { timesTable } from "../editing/times.js";
import { clockTime, counted, number, timeIn, unitsAndGaps } from "../words.js";
import { desk, hasSpread, onLineChange, quantities } from "./desk.js";
import { quantityInput } from "./fields.js";

const HORIZONS = { cyclic: "The sequence repeats.", open: "One shift.", paper: "It ends as in the source paper." };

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
    instance.gaps && `It may have ${instance.gaps.at_most == null ? "spare gaps" : counted(instance.gaps.at_most, "spare gap")}.`,
    instance.reduce_demand && "Demands are reduced to the minimum part set.",
    orders.length && `There ${orders.length > 1 ? "are" : "is"} ${counted(orders.length, "order")}.`,
    instance.start_time && `The first launch is at ${clockTime(instance.start_time)}, with ${counted(breaks.length, "break")}.`,
    previous.length && `Already on the line: ${unitsAndGaps(previous)}.`,
    frozen.length && `Frozen: ${unitsAndGaps(frozen)}.`,
  ].filter(Boolean).join(" ");
}

function columnsOf({ models, orders = [] }) {
  const ordered = Map.groupBy(orders, (order) => order.model);
  return [
    [orders.length ? "Demand besides orders" : "Demand", (model) =>
      (model.orders ? model.demand : quantityInput(`Demand of ${model.name}`, model.demand ?? 0, "demand", model.name))],
    orders.length && ["In orders", (model) => (ordered.get(model.name) ?? []).reduce((sum, one) => sum + (one.quantity ?? 1), 0)],
    models.some(extras) && ["Features", extras],
  ].filter(Boolean);
}

onLineChange(() => {
  const { instance } = desk;
  byId("desk-line").hidden = !instance;
  if (!instance) return;
  byId("preview-title").textContent = desk.job ? "The line" : "What was read";
  byId("preview-facts").textContent = facts(instance);
  fillList("preview-warnings", desk.draft.warnings);
  keepingPlace(byId("preview-table"), () => fill(byId("preview-table"), timesTable(instance, columnsOf(instance))));
});
