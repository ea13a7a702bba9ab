// The fields for the work that options add. They write to the instance as they are typed in.
import { element } from "../dom.js";
import { featuresOf, picked, valuesControl } from "../editing/features.js";
import { bound, field, fields, input, listEditor, numberInput, select, suggesting } from "../forms.js";

// An entry has a figure for every station. The form has a row for each station at which that is not 0.
function stationRows(extra, { stations, time_unit: unit }) {
  const rows = extra.mean.map((mean, at) => ({ station: stations[at].name, mean, deviation: extra.std_dev?.[at] }));
  const owner = { rows: rows.filter((row) => row.mean || row.deviation) };
  const blank = () => ({ station: stations[0].name });
  if (!owner.rows.length) owner.rows.push(blank());
  const draw = (row) => [
    field("At station", bound(row, "station", select(stations.map((station) => station.name)))),
    field(`Added time${unit ? ` (${unit})` : ""}`, bound(row, "mean", numberInput({ required: true }))),
    field("Its deviation", bound(row, "deviation", numberInput())),
  ];
  const node = listEditor(owner, "rows", { noun: "station", draw, blank, className: "entry small" });
  node.addEventListener("input", () => {
    const at = (station) => owner.rows.filter((row) => row.station === station.name);
    extra.mean = stations.map((station) => at(station).reduce((sum, row) => sum + (row.mean ?? 0), 0));
    extra.std_dev = stations.map((station) => Math.hypot(...at(station).map((row) => row.deviation ?? 0)));
    if (owner.rows.every((row) => row.deviation === undefined)) delete extra.std_dev;
  });
  return node;
}

// `orders` give features to suggest.
export function optionTimesEditor(instance, orders) {
  const features = featuresOf({ ...instance, orders });
  const draw = (extra) => {
    const values = valuesControl(extra.value, () => features.get(extra.feature));
    values.control.oninput = () => { extra.value = values.read(); };
    const feature = suggesting(bound(extra, "feature", input({ required: true })), () => features.keys());
    return element("div", {}, fields(field("Option", feature), field("Its value", values.nodes)), stationRows(extra, instance));
  };
  return listEditor(instance, "extra_times", { noun: "option time", draw, blank: () => ({ mean: instance.stations.map(() => 0) }) });
}

// The option times of `old`, for other stations. Gives them, and a sentence for each that has lost its station.
export function carriedOver(old, stations = []) {
  const [places, lost] = [stations.map((station) => (old.stations ?? []).findIndex((one) => one.name === station.name)), []];
  const extras = old.extra_times.map((extra) => {
    const gone = old.stations.filter((_, at) => extra.mean[at] && !places.includes(at));
    lost.push(...gone.map((station) => `The option time for ${picked(extra)} at ${station.name} is dropped, since the files have no such station.`));
    const moved = (figures) => figures && places.map((at) => figures[at] ?? 0);
    return { ...extra, mean: moved(extra.mean), std_dev: moved(extra.std_dev) };
  });
  return [extras, lost];
}
