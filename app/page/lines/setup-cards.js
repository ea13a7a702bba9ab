// The forms of a line's set-up. They write to its draft as they are typed in.
import { card, hint } from "../dom.js";
import { featuresAndDates } from "../editing/features.js";
import { rulesEditor, withRule } from "../editing/rules.js";
import { timesTable } from "../editing/times.js";
import { bound, field, fields, input, numberInput, select, suggesting, warningList } from "../forms.js";
import { reporting } from "../messages.js";
import { counted } from "../words.js";
import { closedEditor, shiftsEditor, stopsEditor } from "./calendar-form.js";
import { optionTimesEditor } from "./option-times.js";
import { firmHorizonFields } from "./planning.js";

/**
 * @typedef {object} Editing
 * @property {string} key of the draft
 * @property {import("./setup-draft.js").SetupDraft} draft
 * @property {Vocabulary} vocabulary
 * @property {string[] | null} ordered the features of the open orders, if there are any
 * @property {() => void} changed
 * @property {() => void} redraw
 */

/** @type {Choice[]} */
const UNITS = [
  ["s", "Seconds"],
  ["min", "Minutes"],
  ["h", "Hours"],
];

/** @param {Editing} editing */
function clockCard({ draft, redraw }) {
  const plant = draft.line.instance;
  const isTimed = Boolean(plant.stations?.length);
  const unit = select(plant.time_unit ? UNITS : [["", "Choose…"], ...UNITS], {
    name: "unit",
    value: plant.time_unit ?? "",
    required: isTimed,
  });
  unit.onchange = reporting(() => draft.setUnit(/** @type {Plant["time_unit"]} */ (unit.value)).finally(redraw));
  return card(
    "Takt and costs",
    fields(
      field(
        "Takt: time between launches",
        bound(plant, "launch_interval", numberInput({ name: "takt", required: isTimed })),
      ),
      field("All times are in", unit),
      field(
        "Time zone",
        suggesting(bound(plant, "time_zone", input()), () => Intl.supportedValuesOf("timeZone")),
      ),
      isTimed &&
        field("Cost of utility work, per unit of time", bound(plant, "utility_cost", numberInput({ placeholder: 1 }))),
      isTimed && field("Cost of idle time", bound(plant, "idle_cost", numberInput({ placeholder: 1 }))),
    ),
    draft.base.instance.time_unit && hint("Another unit converts every time and cost, so the line stays the same."),
  );
}

/** @param {Editing} editing */
function rulesCard({ key, draft, vocabulary, ordered, changed }) {
  const line = () => ({
    rules: draft.line.instance.rules ?? [],
    vocabulary,
    ordered,
    unit: draft.line.instance.time_unit,
    hasClock: true,
  });
  const editor = rulesEditor(`${key}\nrule`, line, (change) => {
    draft.line.instance.rules = withRule(draft.line.instance.rules, change);
    changed();
    return editor.show();
  });
  return card("Rules", editor.node);
}

/** @param {SetUp} line */
function planningCard(line) {
  const solver = { ...line.solver };
  const seconds = bound(solver, "time_limit", numberInput({ name: "seconds", min: 0.1, placeholder: 10 }));
  seconds.addEventListener("input", () => (line.solver = { ...solver }));
  /** An empty one is null, since the service keeps a price that is left out. @param {"late_weight" | "stability_cost"} name */
  const price = (name) => {
    const control = numberInput({ name, placeholder: "Default", value: line[name] ?? "" });
    control.oninput = () => (line[name] = control.value ? control.valueAsNumber : null);
    return control;
  };
  return card(
    "Planning",
    fields(
      firmHorizonFields(line, "None"),
      field("Seconds of search", seconds),
      field("Weight of lateness", price("late_weight")),
      field("Cost of moving a released unit one place", price("stability_cost")),
    ),
    hint("A new plan leaves the released units within the firm horizon in their order."),
  );
}

/** @param {Editing} editing */
export function setupCards(editing) {
  const { line, warnings } = editing.draft;
  const [plant, { models, stations = [] }] = [line.instance, line.instance];
  return [
    warningList(warnings, { id: "setup-warnings" }),
    card(
      `${counted(stations.length, "station")} and ${counted(models.length, "model")}`,
      timesTable(plant, models.some(featuresAndDates) ? [["Features", featuresAndDates]] : []),
    ),
    clockCard(editing),
    card("Shifts and breaks", hint("Without shifts, the line launches at all times."), shiftsEditor(plant)),
    card("Closed days and planned stops", closedEditor(plant), stopsEditor(plant)),
    stations.length > 0 &&
      card(
        "Option times",
        hint("The work that an option adds to a model's."),
        optionTimesEditor(plant, editing.vocabulary),
      ),
    rulesCard(editing),
    planningCard(line),
  ];
}
