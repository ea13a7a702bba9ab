// Reporting launches. Each unit is named with its time, so a report that two planners make counts once.
import { post } from "../api.js";
import { say } from "../messages.js";
import { counted } from "../words.js";

async function report(line, units) {
  const { added, warnings } = await post(`${line.path}/launches`, { units });
  await line.refresh();
  say([`${counted(added, "launch", "launches")} reported. To take that back, see Adherence.`, ...warnings].join(" "));
}

// What the planner saw must still be so.
async function checkUnchanged(line, seen) {
  await line.refresh();
  const now = line.board.units;
  if (seen.some((unit, at) => unit.order !== now[at]?.order)) {
    throw new Error("Someone has just changed the sequence, so nothing was reported. Look at it again.");
  }
}

// The released units up to `last`, at their expected times. The orders in `skipped` did not go.
export async function launchUpTo(line, last, skipped = []) {
  const seen = line.board.units.slice(0, line.board.units.indexOf(last) + 1);
  const unknown = skipped.filter((order) => !seen.some((unit) => unit.order === order));
  if (unknown.length) throw new Error(`Up to ${last.order}, the sequence has no ${unknown.join(" and no ")}.`);
  const gone = seen.filter((unit) => !skipped.includes(unit.order));
  const held = gone.filter((unit) => unit.held).map((unit) => unit.order);
  if (held.length && !confirm(`These units are held: ${held.join(", ")}. Were they launched all the same?`)) return;
  await checkUnchanged(line, seen);
  await report(line, gone.map(({ order }, at) => ({ order, at: seen[at].launch_at })));
}

// Without a time, it takes that of the next launch.
export async function launchOutOfTurn(line, order, time = null) {
  const next = line.board.units.slice(0, 1);
  if (!time) await checkUnchanged(line, next);
  await report(line, [{ order, at: time ?? next[0]?.launch_at ?? line.board.now }]);
}
