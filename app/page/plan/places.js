// Where else the chosen unit could go, and what is in the way.
import { json } from "../api.js";
import { desk } from "../desk/desk.js";
import { byId, fill } from "../dom.js";
import { button } from "../forms.js";
import { counted, dayAndTime, number, signed } from "../words.js";
import { drawLanes } from "./overview.js";

const MOST_SUGGESTIONS = 3;
const COLOURS = new Map([["cheap", "#0b5c8f"], ["dear", "#9cc7e4"]]);

let [known, asking] = [null, Promise.resolve()];

export const placesOf = (from) => (known?.job === desk.job && known.from === from && !desk.moves.length ? known.moves : null);

// One question at a time. One that has been overtaken while it waited is not asked.
export function findPlaces(from, isWanted, signal) {
  const { job } = desk;
  asking = asking.catch(() => {}).then(async () => {
    if (!isWanted() || placesOf(from)) return;
    known = { job, from, ...await json(`v1/jobs/${job.id}/moves?position=${from + 1}`, { signal }) };
  });
  return asking;
}

export const describePlace = ({ lands_at: to, feasible, breaks, cost_change: change }) =>
  (feasible ? `At position ${to} the cost changes by ${signed(change)}.` : `In the way at position ${to}: ${breaks.join("; ")}.`);

export const placesLane = (moves) => ({
  label: "Cost if the chosen unit goes here",
  units: desk.plan,
  broken: new Map(),
  text: (_, at) => (moves[at].feasible ? signed(Number(moves[at].cost_change.toPrecision(2))) : "✕"),
  title: (at) => describePlace(moves[at]),
});

function inTheWay(others) {
  const causes = [...Map.groupBy(others.flatMap((one) => one.breaks), String)].sort(([, one], [, other]) => other.length - one.length);
  return causes.map(([cause, places]) => `${cause} at ${counted(places.length, "position")}`).join("; ");
}

export function showPlaces(from, move) {
  const moves = placesOf(from);
  byId("places").hidden = !moves;
  if (!moves) return;
  // Among needed gaps, several positions come to the same place.
  const same = Map.groupBy(moves, (one) => `${one.lands_at} ${one.cost_change}`);
  const others = [...same.values()].filter((own) => !own.includes(moves[from])).map((own) => own.find((one) => desk.plan[one.to - 1].model) ?? own[0]);
  const open = others.filter((one) => one.feasible).sort((one, other) => one.cost_change - other.cost_change);
  const [blocked, middle] = [inTheWay(others), open[open.length >> 1]?.cost_change];
  byId("places-text").textContent = `It could go to ${number(open.length)} of ${counted(others.length, "other position")}. `
    + (blocked ? `In the way: ${blocked}.` : "No hard rule is in the way.");
  const launches = desk.job.result.launch_at;
  fill(byId("cheapest"), open.slice(0, MOST_SUGGESTIONS).map(({ to, lands_at: at, cost_change: change }) =>
    button(`Move to ${at}${launches?.[at - 1] ? `, ${dayAndTime(launches[at - 1])}` : ""}: cost ${signed(change)}`, () => move(from, to - 1))));
  const text = (_, at) => moves[at].feasible && (moves[at].cost_change <= middle ? "cheap" : "dear");
  drawLanes("places-lane", [{ label: "Where it could go: darker is cheaper, and grey is barred", units: desk.plan, text, colours: COLOURS, broken: new Map() }]);
}
