// A line's table of times.
import { hint, scrolling, table } from "../dom.js";
import { number } from "../words.js";

const [MOST_MODELS, MOST_STATIONS] = [200, 30];

function time(model, station) {
  const deviation = model.std_dev?.[station] ?? Math.sqrt(model.variance?.[station] ?? 0);
  return model.mean[station].toLocaleString("en", { maximumSignificantDigits: 6, useGrouping: false })
    + (deviation ? ` ± ${number(deviation)}` : "");
}

// Each of the `columns` is a header, and a function that gives a model's cell.
export function timesTable({ models, stations = [], time_unit: unit }, columns) {
  const shown = stations.slice(0, MOST_STATIONS);
  const stationRows = ["length", "operators", "utility_cost", "idle_cost"].filter((field) => shown.some((one) => one[field] != null))
    .map((field) => [`(${field.replace("_", " ")})`, ...columns.map(() => ""), ...shown.map((one) => one[field])]);
  const modelRows = models.slice(0, MOST_MODELS).map((model) =>
    [model.name, ...columns.map(([, cell]) => cell(model)), ...shown.map((_, station) => time(model, station))]);
  const isCut = models.length > MOST_MODELS || stations.length > MOST_STATIONS;
  return [
    scrolling("Models and times", table(["Model", ...columns.map(([name]) => name), ...shown.map((one) => one.name)], [...stationRows, ...modelRows])),
    hint(
      unit && stations.length > 0 && `Times are in ${unit}. `,
      isCut && `The table shows ${MOST_MODELS} models and ${MOST_STATIONS} stations at most. The line has them all.`,
    ),
  ];
}
