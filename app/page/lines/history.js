// Who changed what on a line, newest first. An earlier set-up can be restored from here.
import { get } from "../api.js";
import { card, hint, scrolling, table } from "../dom.js";
import { picked } from "../editing/features.js";
import { button, buttons, linkButton } from "../forms.js";
import { say } from "../messages.js";
import { Objection, fieldName } from "../refusals.js";
import { counted, dayAndTime, doneAt, joined, someOf } from "../words.js";

/** @typedef {Schemas["Event"]} LineEvent */

const PAGE = 50;

/** @param {Schemas["Hold"]} hold */
export const heldBy = (hold) => (hold.orders ? someOf(hold.orders) : picked(hold));

/** @param {Schemas["Stop"]} stop */
export const describeStop = ({ start, end, reason }) =>
  joined([`${dayAndTime(start)} until ${dayAndTime(end)}`, reason], ": ");

/** @param {{count: number, launches: Schemas["Launch"][]}} data */
const launches = ({ count, launches: own }) =>
  `${counted(count, "launch", "launches")}: ${someOf([...new Set(own.map((one) => one.order))])}`;

/** By an event's type. @type {Record<string, (data: any) => string>} */
const WORDS = {
  "orders.changed": ({ orders }) =>
    joined(
      ["Added", "Changed", "Removed"].map((word) => {
        const ids = orders[word.toLowerCase()];
        return ids.length > 0 && `${word} ${counted(ids.length, "order")}: ${someOf(ids)}`;
      }),
      ". ",
    ),
  "launches.added": (data) => `Reported ${launches(data)}`,
  "launches.removed": (data) => `Took back ${launches(data)}`,
  "gaps.added": ({ count }) => `Reported ${counted(count, "gap")}`,
  "gaps.removed": ({ count }) => `Took back ${counted(count, "gap")}`,
  "hold.placed": (hold) =>
    joined([`Held ${heldBy(hold)}${hold.until ? ` until ${dayAndTime(hold.until)}` : ""}`, hold.reason], ": "),
  "hold.lifted": (hold) => `Lifted the hold on ${heldBy(hold)}`,
  "stop.added": (stop) => `Noted a stop from ${describeStop(stop)}`,
  "stop.removed": (stop) => `Removed the stop from ${describeStop(stop)}`,
  "release.made": ({ number, units, note }) =>
    joined([`Made release ${number}, of ${counted(units, "unit")}`, note], ": "),
};

/** The names of the fields in which two set-ups differ. @param {Typing} one @param {Typing} other */
function differences(one, other) {
  const [ours, theirs] = [one, other].map(({ instance, ...settings }) => ({ ...instance, ...settings }));
  return Object.keys({ ...ours, ...theirs })
    .filter((name) => JSON.stringify(ours[name]) !== JSON.stringify(theirs[name]))
    .map(fieldName);
}

/** @param {LineEvent[]} saves up to the one to describe */
function describeSave(saves) {
  const [{ data }, ...earlier] = saves.toReversed();
  const same = earlier.slice(1).find((one) => !differences(data, one.data).length);
  const what = same ? `Went back to the set-up of ${doneAt(same.at)}` : "Saved the set-up";
  return joined([what, earlier[0] && differences(data, earlier[0].data).join(", ")], ": ");
}

/** @param {Line} line @param {LineEvent} event */
async function restore(line, { at, data }) {
  const { revision } = line.board.state;
  if (!confirm(`Restore the set-up of ${doneAt(at)}? Orders, launches and the release stay.`)) return;
  await line.amend((saved) => {
    if (saved.revision !== revision)
      throw new Objection("Someone has just saved the line, so nothing was restored. Look at the history again.");
    return data;
  });
  say(`The set-up of ${doneAt(at)} is restored, as revision ${line.board.state.revision}.`);
}

/** Oldest first. @param {Line} line @param {number} count */
async function lastEvents(line, count) {
  /** @type {LineEvent[]} */
  const found = [];
  const last = line.board.state.last_event;
  for (let after = Math.max(0, last - count); after < last; after = found[found.length - 1].id) {
    const { items } = await get(`${line.path}/events`, { after }, line.signal);
    if (!items.length) break;
    found.push(...items);
  }
  return found;
}

/** @param {Line} line */
export async function historyView(line) {
  let [count, onlySaves] = [PAGE, false];
  /** @param {LineEvent[]} events */
  function draw(events) {
    const saves = events.filter((event) => event.type === "line.saved");
    const rows = (onlySaves ? saves : events).toReversed().map((event) => {
      const at = saves.indexOf(event);
      const saved = at >= 0 && describeSave(saves.slice(0, at + 1));
      const restoring =
        event === saves.at(-1)
          ? "It holds"
          : linkButton("Restore", `Restore the set-up of event ${event.id}`, () => restore(line, event));
      return [
        doneAt(event.at),
        event.by ?? "–",
        saved || (WORDS[event.type]?.(event.data) ?? event.type),
        saved && restoring,
      ];
    });
    /** @type {(text: string, change: () => unknown) => Child} */
    const offer = (text, change) => button(text, () => Promise.resolve(change()).then(shown.redraw));
    return [
      scrolling("History", table(["When", "Who", "What", "Set-up"], rows), "tall wrapping"),
      buttons(
        events.length >= count && events[0].id > 1 && offer("Look further back", () => (count *= 4)),
        offer(onlySaves ? "Show every change" : "Show only set-ups", () => (onlySaves = !onlySaves)),
      ),
    ];
  }
  const shown = await line.loaded(() => lastEvents(line, count), draw);
  return card("Who changed what", hint("A change is listed under the name that stood at the top of the page."), shown);
}
