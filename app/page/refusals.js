// The one way from a refusal or a warning of the service to a planner's words.
import { capitalised } from "./words.js";

// By the API's names. Any other is shown with spaces for its underscores.
const FIELDS = new Map(
  Object.entries({
    launch_interval: "takt",
    time_unit: "unit of time",
    start_time: "first launch",
    extra_times: "option times",
    closed: "closed days",
    keep: "firm horizon",
    late_weight: "weight of lateness",
    stability_cost: "cost of moving a unit",
    time_limit: "seconds of search",
    solver: "search",
    min_run: "shortest run",
    max_run: "longest run",
    first: "from",
    last: "up to",
    since: "counted at",
    std_dev: "deviation",
    accept_violations: "It may break hard rules",
    reduce_demand: "reduced demand",
    initial_sequence: "sequence",
    dates: "dates such as 06/05/2031",
    where: "only rows with",
    repeated_rows: "rows of one model and station",
  }),
);
const OTHER_NAMES =
  /\b(at_most|at_least|in_any|in_each|by_amount|carry_over|conveyor_speed|current_sequence|time_zone|hidden_rows|(?:day|month)_first|lane_length|(?:utility|idle|late|early)_cost|variance_ratio)\b/;
const NAMES = new RegExp(
  `\\b(${[...FIELDS.keys()].filter((name) => name.includes("_")).join("|")})\\b|${OTHER_NAMES.source}`,
  "g",
);
const CONTAINERS = ["body", "file", "query", "path", "instance", "changes", "add", "entries"];
const BY_TYPE = new Map([
  ["missing", "Fill this in."],
  ["too_short", "Choose at least one."],
  ["string_too_short", "Fill this in."],
]);

/** What the page or the service will not do, and why. Any other error is a fault of the page. */
export class Objection extends Error {}

export class NoContact extends Objection {}

/** @param {string} name */
export const fieldName = (name) => FIELDS.get(name) ?? name.replaceAll("_", " ");

/** What each column can be taken for, in groups, by the API's names. */
export const ROLES = {
  "Orders and models": {
    model: "Model",
    demand: "Demand, or quantity",
    open_quantity: "Quantity still open",
    whole_quantity: "Whole quantity, with built units",
    delivered: "Units built",
    order: "Order id",
    order_line: "Line of an order",
    serial: "Serial number",
    due: "Due date",
    earliest: "Not before",
    latest: "Not after",
    late_cost: "Urgency",
    early_cost: "Cost of being early",
    status: "Status",
  },
  "Stations and times": {
    station: "Station",
    operation: "Operation",
    time: "Times",
    sample: "Measurement",
    std_dev: "Standard deviation",
    variance: "Variance",
    unit: "Unit",
    base_quantity: "Base quantity",
    applies: "Marks a model's work",
    start: "Start",
    end: "End",
    length: "Length",
    operators: "Operators",
    utility_cost: "Utility cost",
    idle_cost: "Idle cost",
  },
  Deliveries: { part: "Part", arrival: "Arrival", time_of_day: "Time of day" },
  Shifts: {
    shift: "Shift",
    day: "Day",
    hours: "Hours",
    break: "Breaks",
    break_start: "Break's start",
    break_end: "Break's end",
    from: "First day",
    until: "Last day",
  },
  Other: { feature: "Feature", ignore: "Not used" },
};

/** @param {string} role */
export const roleName = (role) =>
  new Map(Object.values(ROLES).flatMap(Object.entries)).get(role) ??
  (role === "total" ? "Total, not used" : capitalised(fieldName(role)));

/** What the service writes between backticks: an option, a field, or a row of a file. @param {string} code */
function spoken(code) {
  const [, option, header, value] = code.match(/^(column|where)=(.*):(.*?)$/s) ?? [];
  if (option === "column") return `“${roleName(value)}” for the column ${header}`;
  if (option === "where") return `“Only rows with” ${header}:${value}`;
  if (code.startsWith(":")) return `“${roleName(code.slice(1))}”`;
  return `“${code === "column" ? "What each column was taken for" : /^\w+$/.test(code) ? fieldName(code) : code}”`;
}

/** Users' own text stands in quotes, and stays as it is. @param {string} sentence */
export const inPlainWords = (sentence) =>
  sentence
    .split(/(`[^`]*`|(?<!\w)'.*?'(?!\w)|(?<!\w)".*?"(?!\w))/s)
    .map((part, at) =>
      at % 2 === 0
        ? part.replaceAll(NAMES, (name) => `“${fieldName(name)}”`)
        : part[0] === "`"
          ? spoken(part.slice(1, -1))
          : part,
    )
    .join("")
    .replace(/^Input should be\b/, "It must be");

/** ["rules", 1, "at_most"] is "Rule 2, at most". @param {(string | number)[]} path */
function placeOf(path) {
  const words = path.map((part, at) => {
    if (typeof part === "number" || CONTAINERS.includes(part)) return "";
    const next = path[at + 1];
    return typeof next === "number"
      ? `${fieldName(part).replace(/ies$/, "y").replace(/s$/, "")} ${next + 1}`
      : fieldName(part);
  });
  return capitalised(words.filter(Boolean).join(", "));
}

/** @param {Schemas["Problem"]} problem */
const sentenceOf = ({ loc, msg, row, type }) =>
  [!row && placeOf(loc), BY_TYPE.get(type) ?? inPlainWords(msg)].filter(Boolean).join(": ");

export class Refusal extends Objection {
  /** @param {number} status @param {Partial<Schemas["Invalid"] | (Schemas["Refusal"] & {tables?: undefined})>} body */
  constructor(status, { detail = `The service answered ${status}.`, code, tables }) {
    super(typeof detail === "string" ? inPlainWords(detail) : detail.map(sentenceOf).join("\n"));
    this.status = status;
    this.code = code;
    this.tables = tables ?? [];
    this.needs = typeof detail === "string" ? [] : detail.flatMap((problem) => problem.needs ?? []);
  }
}

/** For a `catch` that expects some refusals. It gives null for those, and throws any other error on.
 * @param {...(number | string)} expected statuses or codes */
export const nullIf =
  (...expected) =>
  (/** @type {unknown} */ error) => {
    if (error instanceof Refusal && expected.some((one) => one === error.status || one === error.code)) return null;
    throw error;
  };
