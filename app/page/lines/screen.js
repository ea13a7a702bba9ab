// The next units in large type, for a screen on the line. It only reads.
import { here, lineAddress } from "../address.js";
import { json, linePath } from "../api.js";
import { byId, element, fill, link, table, tableRow } from "../dom.js";
import { keepFollowing } from "../following.js";
import { GAP, dayName, useZone } from "../words.js";
import { clockOf } from "./unit-list.js";

const [SECONDS, UNITS] = [2, 6];

function list(units) {
  const clock = clockOf(units);
  const time = (unit) => (unit.day === units[0].day || !unit.day ? clock(unit) : `${dayName(unit.day).slice(0, 3)} ${clock(unit)}`);
  return table(["Launch", "Order", "Model", "Note"], units.map((unit) =>
    tableRow([time(unit), unit.order, unit.model ?? GAP, unit.held && element("strong", { className: "flag" }, "▲ HELD")])));
}

// Where launches are reported only now and then, it can go by the clock, and leave out the units whose time has passed.
export async function showScreen(name, viewSignal) {
  const byClock = here().query.by === "clock";
  const [title, units] = [element("h1"), element("div", { id: "next-units" })];
  let shown = null;
  async function refresh(signal) {
    const sequence = await json(`${linePath(name)}/sequence${byClock ? "" : `?limit=${UNITS}`}`, { signal });
    if (shown === null) useZone((await json(linePath(name), { signal })).instance.time_zone);
    const next = sequence.units.filter((unit) => !byClock || !(Date.parse(unit.launch_at) < Date.now())).slice(0, UNITS);
    if (shown === JSON.stringify([sequence.release, next])) return;
    shown = JSON.stringify([sequence.release, next]);
    fill(title, element("bdi", {}, name), [sequence.release && ` · Release ${sequence.release}`, next[0]?.day && ` · ${dayName(next[0].day)}`]);
    fill(units, next.length ? list(next) : element("p", {}, sequence.release ? "No released unit is left." : "No plan is released."));
  }
  [document.body.className, document.title] = ["is-screen", `${name} · Screen · Taktline`];
  fill(byId("view"), title, units, element(
    "p", { className: "buttons" },
    byClock ? "Going by the clock." : "Going by the launches that are reported.",
    link(byClock ? "Go by the launches" : "Go by the clock", lineAddress(name, "screen", { by: byClock ? null : "clock" })),
    link("Leave the screen", lineAddress(name)),
  ));
  await keepFollowing(SECONDS, refresh, viewSignal, { startsNow: true });
}
