// The fields for a line's shifts, closed days and stops. They write to the instance as they are typed in.
import { element, hint } from "../dom.js";
import { bound, checkField, field, fields, input, listEditor, numberInput, timeInput } from "../forms.js";
import { capitalised } from "../words.js";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const USUAL_SHIFTS = [["early", "06:00", "14:00"], ["late", "14:00", "22:00"], ["night", "22:00", "06:00"]];

// A time input wants 06:00 for 6:00, and 00:00 for 24:00.
function timeField(label, owner, name) {
  const control = bound(owner, name, input({ type: "time", required: true }));
  control.value = (owner[name] ?? "").replace(/^(\d):/, "0$1:").replace(/^24/, "00");
  return field(label, control);
}

// For a list of plain dates.
function datesEditor(dates, noun, changed) {
  const owner = { dates: dates.map((date) => ({ date })) };
  const draw = (entry, at) => bound(entry, "date", input({ type: "date", required: true, ariaLabel: `${capitalised(noun)} ${at + 1}` }));
  const node = listEditor(owner, "dates", { noun, draw, blank: () => ({}), className: "entry small" });
  node.addEventListener("input", () => changed(owner.dates.map((entry) => entry.date).filter(Boolean)));
  return node;
}

function daysFields(shift) {
  const days = shift.days ?? WEEKDAYS;
  let dates = days.filter((day) => !WEEKDAYS.includes(day));
  const boxes = WEEKDAYS.map((day) => input({ checked: days.includes(day) }));
  const write = () => { shift.days = [...WEEKDAYS.filter((_, at) => boxes[at].checked), ...dates]; };
  return element(
    "div", { className: "days" },
    element("div", { className: "inline", oninput: write }, WEEKDAYS.map((day, at) => checkField(capitalised(day), boxes[at]))),
    datesEditor(dates, "extra date", (now) => {
      dates = now;
      write();
    }),
  );
}

const shiftFields = (shift) => element(
  "div", {},
  fields(
    field("Name", bound(shift, "name", input({ required: true }))), timeField("Starts", shift, "start"), timeField("Ends", shift, "end"),
    field("Units, if fewer than fit", bound(shift, "units", numberInput({ min: 1, step: 1 }))),
  ),
  (shift.from || shift.until) && hint(`It runs${shift.from ? ` from ${shift.from}` : ""}${shift.until ? ` until ${shift.until}` : ""}.`),
  daysFields(shift),
  listEditor(shift, "breaks", {
    noun: "break", className: "entry small", blank: () => ({}), draw: (pause) => [timeField("Break from", pause, "start"), timeField("Break until", pause, "end")],
  }),
);

function nextShift(shifts) {
  const [name, start, end] = USUAL_SHIFTS[shifts.length] ?? [];
  return { name, start, end, days: WEEKDAYS.slice(0, 5) };
}

export const shiftsEditor = (instance) => listEditor(instance, "shifts", { noun: "shift", draw: shiftFields, blank: nextShift });

// Ranges of days come from the line's files, and stay as they are.
export function closedEditor(instance) {
  const closed = instance.closed ?? [];
  const ranges = closed.filter((one) => typeof one !== "string");
  return [
    ranges.map((one) => hint(`Closed from ${one.from} until ${one.until}.`)),
    datesEditor(closed.filter((one) => !ranges.includes(one)), "closed day", (dates) => { instance.closed = [...ranges, ...dates]; }),
  ];
}

export const stopsEditor = (instance) => listEditor(instance, "breaks", {
  noun: "stop",
  className: "entry small",
  blank: () => ({}),
  draw: (pause) => Object.entries({ start: "Stop from", end: "Stop until" }).map(([name, label]) =>
    field(label, bound(pause, name, timeInput({ required: true })))),
});
