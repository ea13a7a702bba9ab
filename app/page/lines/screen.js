// The next units in large type, for a screen on the line. It only reads.
import { here, lineAddress } from "../address.js";
import { get, linePath } from "../api.js";
import { element, fill, flag, link, table } from "../dom.js";
import { keepFollowing, nextEvent } from "../following.js";
import { buttons } from "../forms.js";
import { GAP, dayName, joined, setTitle, timeOfDay, useZone } from "../words.js";

const UNITS = 6;

/** Its type is as large as lets the longest row stay whole. @param {Schemas["SequenceUnit"][]} units */
function unitTable(units) {
  const rows = units.map(({ day, launch_at: at, order, model }) => [
    joined([day && day !== units[0].day && dayName(day).slice(0, 3), at && timeOfDay(at)]),
    order ?? "",
    model ?? GAP,
  ]);
  const isAnyHeld = units.some((unit) => unit.held);
  const node = table(
    ["Launch", "Order", "Model", ...(isAnyHeld ? ["Note"] : [])],
    rows.map((row, at) => (isAnyHeld ? [...row, units[at].held && flag("▲ HELD")] : row)),
  );
  const letters = rows[0].reduce(
    (sum, _, at) => sum + 1 + Math.max(...rows.map((row) => row[at].length)),
    isAnyHeld ? 8 : 0,
  );
  node.style.setProperty("--letters", String(letters));
  return node;
}

/** Where launches are reported only now and then, it can go by the clock instead. @param {string} name @param {AbortSignal} signal */
export function screenView(name, signal) {
  const byClock = here().query.by === "clock";
  const [title, units] = [element("h1", {}, element("bdi", {}, name)), element("div", { id: "next-units" })];
  let [shown, lastEvent] = ["", -1];

  /** @param {AbortSignal} limit */
  async function step(limit) {
    if (lastEvent < 0) {
      /** @type {Schemas["SavedLine"]} */
      const line = await get(linePath(name), {}, limit);
      useZone(line.instance.time_zone ?? null);
      lastEvent = line.last_event;
    } else {
      lastEvent = await nextEvent(name, lastEvent, limit);
    }
    /** @type {Schemas["ReleasedSequence"]} */
    const { release, units: all } = await get(`${linePath(name)}/sequence`, { limit: byClock ? null : UNITS }, limit);
    const next = all.filter((unit) => !(byClock && Date.parse(unit.launch_at ?? "") < Date.now())).slice(0, UNITS);
    if (shown === JSON.stringify([release, next])) return;
    fill(
      title,
      element("bdi", {}, name),
      release && ` · Release ${release}`,
      next[0]?.day && ` · ${dayName(next[0].day)}`,
    );
    fill(
      units,
      next.length ? unitTable(next) : element("p", {}, release ? "No released unit is left." : "No plan is released."),
    );
    shown = JSON.stringify([release, next]);
  }

  document.body.className = "is-screen";
  setTitle(name, "Screen");
  keepFollowing(step, signal, null);
  return [
    title,
    units,
    buttons(
      byClock ? "Going by the clock." : "Going by the launches that are reported.",
      link(
        byClock ? "Go by the launches" : "Go by the clock",
        lineAddress(name, "screen", { by: byClock ? null : "clock" }),
      ),
      link("Leave the screen", lineAddress(name)),
    ),
  ];
}
