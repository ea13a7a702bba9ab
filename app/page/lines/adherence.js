// How a production day kept to its plan, and what was launched on it.
import { here, note } from "../address.js";
import { get, write } from "../api.js";
import { box, element, figureList, hint, scrolling, table } from "../dom.js";
import { field, input, linkButton } from "../forms.js";
import { reporting, say } from "../messages.js";
import { nullIf } from "../refusals.js";
import { counted, dayAndTime, dayName, number, percent, timeOfDay } from "../words.js";
import { orderLink } from "./order.js";

/** @param {Schemas["Adherence"]} adherence */
export function describeAdherence({ day, release, planned, launched, in_sequence: inSequence }) {
  if (!planned) return `${dayName(day)}: ${counted(launched, "unit")} launched, and none planned.`;
  return (
    `${dayName(day)}: ${number(inSequence)} of the ${counted(planned, "unit")} in release ${release} went in sequence, ` +
    `which is ${percent(inSequence / planned)}. ${counted(launched, "unit was", "units were")} launched in all.`
  );
}

/** @param {Line} line @param {Schemas["Launch"]} launch */
async function takeBack(line, { id, order, at }) {
  if (!confirm(`Take back the launch of ${order} on ${dayAndTime(at)}? Its unit is then open again.`)) return;
  await write(`${line.path}/launches/${id}`, undefined, { method: "DELETE" }).catch(nullIf(404));
  await line.refresh();
  say("1 launch taken back.");
}

/** The service takes them back only if they are as many as the planner was told. @param {Line} line @param {Schemas["Launch"]} launch */
async function takeBackFrom(line, { at }) {
  /** @type {Schemas["TakenBack"]} */
  let reply = await write(line.pathOf("take-back"), { since: at });
  while (!reply.is_done) {
    if (
      !confirm(
        `Take back ${counted(reply.count, "launch", "launches")}, from ${dayAndTime(at)} on, later days too? Their units are then open again.`,
      )
    )
      return;
    reply = await write(line.pathOf("take-back"), { since: at, count: reply.count });
  }
  await line.refresh();
  say(`${counted(reply.count, "launch", "launches")} taken back.`);
}

/** @param {Line} line @param {Schemas["Launch"][]} launches */
function launchTable(line, launches) {
  if (!launches.length) return hint("No launch has been reported for this day.");
  return scrolling(
    "Launches",
    table(
      ["No.", "Launched", "Shift", "Order", "Model", "If it was reported wrongly", "Or with all after it"],
      launches.map((one, at) => [
        at + 1,
        timeOfDay(one.at),
        one.shift,
        orderLink(line, one.order),
        one.model,
        linkButton("Take it back", `Take back launch ${at + 1}`, () => takeBack(line, one)),
        linkButton("Take back from here", `Take back from launch ${at + 1}`, () => takeBackFrom(line, one)),
      ]),
    ),
  );
}

/** A day that still has units to launch is measured against what has gone so far. @param {Line} line @param {Schemas["Adherence"]} found */
function summary(line, found) {
  const { day, planned, launched, in_sequence: inSequence } = found;
  const toCome = line.board.shifts.reduce((sum, one) => sum + (one.day === day ? one.units : 0), 0);
  const whole = toCome ? launched : planned;
  /** @type {[string, string][]} */
  const figures = [
    [toCome ? "In sequence so far" : "In sequence", whole ? percent(inSequence / whole) : "–"],
    ["Planned", number(planned)],
    ["Launched", number(launched)],
  ];
  if (toCome) figures.push(["Still to launch", number(toCome)]);
  const sentence = toCome
    ? "This day still has units to launch, or some of its launches have not been reported."
    : describeAdherence(found);
  return [figureList(figures, "figures large"), element("p", { id: "adherence" }, sentence)];
}

/** @param {Line} line */
export async function adherenceView(line) {
  const { yesterday, now } = line.board;
  let day = here().query.day ?? yesterday?.day ?? now.slice(0, 10);
  const control = input({ type: "date", required: true, value: day });
  const shown = await line.loaded(
    () => Promise.all(["adherence", "launches"].map((part) => get(`${line.path}/${part}`, { day }, line.signal))),
    ([found, { items }]) => [summary(line, found), launchTable(line, items)],
  );
  control.onchange = reporting(() => {
    note({ day: (day = control.value || day) });
    return shown.redraw();
  });
  return element(
    "section",
    { className: "card", ariaLabel: "Adherence" },
    box("inline", field("Production day", control)),
    shown,
  );
}
