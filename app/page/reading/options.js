// The reading options, by their names in the API. Each has a label, and choices or an input's properties.
import { input, select } from "../forms.js";

/** @typedef {Record<string, [label: string, kind: [string, string][] | Properties<HTMLInputElement>]>} Options */

const FIGURE = { type: "number", min: 0, step: "any" };

/** @type {Options} */
export const LIST_OPTIONS = {
  where: ["Only rows with", { placeholder: "Header and value, as in Line:L1" }],
  sheet: ["Sheet", { placeholder: "All that are of use" }],
  hidden_rows: [
    "Hidden rows",
    [
      ["", "Read them"],
      ["skip", "Leave them out"],
    ],
  ],
  decimal: [
    "Decimal mark",
    [
      ["", "Detect"],
      ["point", "Point: 1,250.5"],
      ["comma", "Comma: 1.250,5"],
    ],
  ],
  dates: [
    "Dates such as 06/05/2031",
    [
      ["", "Detect"],
      ["day_first", "Day first: 6 May"],
      ["month_first", "Month first: June 5"],
    ],
  ],
  encoding: ["Text encoding", { placeholder: "Detect" }],
};

/** @type {Options} */
export const PLANT_OPTIONS = {
  launch_interval: ["Launch interval (takt)", { ...FIGURE, placeholder: "In the unit of the times" }],
  length: ["Length of each station that has none", { placeholder: "75, or 1.25 takts" }],
  conveyor_speed: ["Conveyor speed", { ...FIGURE, placeholder: "Lengths per unit of time" }],
  time_unit: [
    "Unit of time in the files",
    [
      ["", "As they say"],
      ["s", "Seconds"],
      ["min", "Minutes"],
      ["h", "Hours"],
    ],
  ],
  repeated_rows: [
    "Rows of one model and station are",
    [
      ["", "Detect"],
      ["operations", "Operations: add them"],
      ["measurements", "Measurements: average them"],
    ],
  ],
  ...LIST_OPTIONS,
};

/** @type {Options} */
export const DAY_OPTIONS = {
  horizon: [
    "The sequence is",
    [
      ["", "As the file says, or repeated"],
      ["open", "One shift or day"],
      ["cyclic", "Repeated"],
    ],
  ],
  start_time: ["First launch", { type: "datetime-local" }],
  ...PLANT_OPTIONS,
};

/** @param {string} name @param {{id: string, value?: string, required?: boolean}} properties */
export function optionControl(name, properties) {
  const [, kind] = DAY_OPTIONS[name];
  return Array.isArray(kind) ? select(kind, properties) : input({ ...kind, ...properties });
}

/** @param {string} name @param {string} value */
export function describeOption(name, value) {
  const [label, kind] = DAY_OPTIONS[name];
  return `${label}: ${(Array.isArray(kind) && new Map(kind).get(value)) || value}`;
}
