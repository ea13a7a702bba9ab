// The fields for the work that options add. They write to the instance as they are typed in.
import { element } from "../dom.js";
import { valuesControl } from "../editing/features.js";
import { bound, field, fields, input, listEditor, numberInput, select, suggesting } from "../forms.js";

/** An entry has a figure for every station. The form has a row for each station at which that is not 0. @param {Typing} extra @param {Plant} plant */
function stationRows(extra, { stations = [], time_unit: unit }) {
  const all = stations.map(({ name }, at) => ({ station: name, mean: extra.mean[at], deviation: extra.std_dev?.[at] }));
  const blank = () => ({ station: stations[0].name });
  /** @type {{rows: Typing[]}} */
  const own = { rows: all.filter((row) => row.mean || row.deviation) };
  if (!own.rows.length) own.rows.push(blank());
  /** @param {Typing} row */
  const draw = (row) => [
    field("At station", bound(row, "station", select(stations.map((station) => station.name)))),
    field(`Added time${unit ? ` (${unit})` : ""}`, bound(row, "mean", numberInput({ required: true }))),
    field("Its deviation", bound(row, "deviation", numberInput())),
  ];
  const node = listEditor(own, "rows", { noun: "station", draw, blank });
  node.oninput = () => {
    const byStation = stations.map(({ name }) => own.rows.filter((row) => row.station === name));
    extra.mean = byStation.map((rows) => rows.reduce((sum, row) => sum + (row.mean ?? 0), 0));
    extra.std_dev = byStation.map((rows) => Math.hypot(...rows.map((row) => row.deviation ?? 0)));
    if (own.rows.every((row) => row.deviation === undefined)) delete extra.std_dev;
  };
  return node;
}

/** @param {Plant} plant @param {Vocabulary} vocabulary */
export function optionTimesEditor(plant, vocabulary) {
  /** @param {Typing} extra */
  const draw = (extra) => {
    const feature = suggesting(bound(extra, "feature", input({ required: true })), () => vocabulary.known.keys());
    return element(
      "div",
      {},
      fields(field("Option", feature), field("Its value", valuesControl(extra, vocabulary))),
      stationRows(extra, plant),
    );
  };
  return listEditor(plant, "extra_times", {
    noun: "option time",
    draw,
    blank: () => ({ mean: plant.stations?.map(() => 0) }),
    className: "entry",
  });
}
