// The fields for a line's shifts, closed days and planned stops. They write to the instance as they are typed in.
import { box, element } from "../dom.js";
import { bound, checkField, checkbox, field, fields, input, listEditor, numberInput, timeInput } from "../forms.js";
import { capitalised } from "../words.js";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const USUAL_SHIFTS = [
  ["early", "06:00", "14:00"],
  ["late", "14:00", "22:00"],
  ["night", "22:00", "06:00"],
];

/** A time input wants 06:00 for 6:00, and 00:00 for 24:00. @param {string} label @param {Typing} owner @param {string} name */
function timeField(label, owner, name) {
  const control = bound(owner, name, input({ type: "time", required: true }));
  control.value = (owner[name] ?? "").replace(/^(\d):/, "0$1:").replace(/^24/, "00");
  return field(label, control);
}

/** @param {string} label @param {Typing} owner @param {string} name */
const dateField = (label, owner, name, required = false) =>
  field(label, bound(owner, name, input({ type: "date", required })));

/** @param {Typing} shift */
function daysFields(shift) {
  /** @type {string[]} */
  const days = shift.days ?? WEEKDAYS;
  const own = { dates: days.filter((day) => !WEEKDAYS.includes(day)).map((date) => ({ date })) };
  const boxes = WEEKDAYS.map((day) => checkbox({ checked: days.includes(day) }));
  const write = () =>
    (shift.days = [...WEEKDAYS.filter((_, at) => boxes[at].checked), ...own.dates.flatMap(({ date }) => date ?? [])]);
  return element(
    "div",
    { className: "days", oninput: write },
    box(
      "inline",
      WEEKDAYS.map((day, at) => checkField(capitalised(day), boxes[at])),
    ),
    listEditor(own, "dates", { noun: "extra date", draw: (entry) => dateField("Also on", entry, "date", true) }),
  );
}

/** @param {Typing} shift */
const shiftFields = (shift) =>
  element(
    "div",
    {},
    fields(
      field("Name", bound(shift, "name", input({ required: true }))),
      timeField("Starts", shift, "start"),
      timeField("Ends", shift, "end"),
      field("Units, if fewer than fit", bound(shift, "units", numberInput({ min: 1, step: 1 }))),
      (shift.from || shift.until) && [dateField("First day", shift, "from"), dateField("Last day", shift, "until")],
    ),
    daysFields(shift),
    listEditor(shift, "breaks", {
      noun: "break",
      draw: (pause) => [timeField("Break from", pause, "start"), timeField("Break until", pause, "end")],
    }),
  );

/** @param {Typing[]} shifts */
function nextShift(shifts) {
  const [name, start, end] = USUAL_SHIFTS[shifts.length] ?? [];
  return { name, start, end, days: WEEKDAYS.slice(0, 5) };
}

/** @param {Plant} plant */
export const shiftsEditor = (plant) =>
  listEditor(plant, "shifts", { noun: "shift", draw: shiftFields, blank: nextShift, className: "entry" });

/** @param {Plant} plant */
export function closedEditor(plant) {
  /** @type {{days: Typing[]}} */
  const own = { days: (plant.closed ?? []).map((one) => (typeof one === "string" ? { from: one } : { ...one })) };
  const draw = (/** @type {Typing} */ entry) => [
    dateField("Closed on", entry, "from", true),
    dateField("Until, if longer", entry, "until"),
  ];
  const node = listEditor(own, "days", { noun: "closed day", draw });
  node.oninput = () =>
    (plant.closed = own.days.filter(({ from }) => from).map(({ from, until }) => (until ? { from, until } : from)));
  return node;
}

/** @param {Plant} plant */
export const stopsEditor = (plant) =>
  listEditor(plant, "breaks", {
    noun: "planned stop",
    draw: (pause) =>
      Object.entries({ start: "Stop from", end: "Stop until" }).map(([name, label]) =>
        field(label, bound(pause, name, timeInput({ required: true }))),
      ),
  });
