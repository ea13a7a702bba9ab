// A line's table of times.
import { hint, scrolling, table } from "../dom.js";
import { fieldName } from "../refusals.js";
import { number, timeIn } from "../words.js";
import { picked } from "./features.js";

/** @typedef {[header: string, cell: (model: Model) => Child]} Column */

const [MOST_MODELS, MOST_STATIONS] = [200, 30];
const STATION_FIELDS = /** @type {const} */ (["length", "operators", "utility_cost", "idle_cost"]);

/** @param {Model} model @param {number} station */
function time({ mean = [], std_dev: deviations, variance }, station) {
  const deviation = deviations?.[station] ?? Math.sqrt(variance?.[station] ?? 0);
  return (
    mean[station].toLocaleString("en", { maximumSignificantDigits: 6, useGrouping: false }) +
    (deviation ? ` ± ${number(deviation)}` : "")
  );
}

/** @param {Instance | Plant} line @param {Column[]} columns */
export function timesTable({ models, stations = [], time_unit: unit }, columns) {
  const shown = stations.slice(0, MOST_STATIONS);
  const stationRows = STATION_FIELDS.filter((name) => shown.some((one) => one[name] != null)).map((name) => [
    `(${fieldName(name)})`,
    ...columns.map(() => ""),
    ...shown.map((one) => one[name]),
  ]);
  const modelRows = models
    .slice(0, MOST_MODELS)
    .map((model) => [
      model.name,
      ...columns.map(([, cell]) => cell(model)),
      ...shown.map((_, station) => time(model, station)),
    ]);
  const isCut = models.length > MOST_MODELS || stations.length > MOST_STATIONS;
  return [
    scrolling(
      "Models and times",
      table(
        ["Model", ...columns.map(([name]) => name), ...shown.map((one) => one.name)],
        [...stationRows, ...modelRows],
      ),
    ),
    hint(
      unit && stations.length > 0 && `Times are in ${unit}. `,
      isCut && `The table shows ${MOST_MODELS} models and ${MOST_STATIONS} stations at most. The line has them all.`,
    ),
  ];
}

/** @param {Schemas["ExtraTime"]} extra @param {Instance} line */
export function describeExtra(extra, line) {
  const added = extra.mean.flatMap((mean, at) =>
    mean ? [`${timeIn(mean, line)} at ${line.stations?.[at].name}`] : [],
  );
  return `Extra time for ${picked(extra)}: ${added.join(", ") || "none"}`;
}
