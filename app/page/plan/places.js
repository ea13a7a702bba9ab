// Where else a unit could go, and what is in the way.
import { element } from "../dom.js";
import { button, buttons } from "../forms.js";
import { counted, dayAndTime, number, signed } from "../words.js";
import { laneBars } from "./lanes.js";

/** @typedef {Schemas["Move"]} Place */

const MOST_SUGGESTIONS = 3;
const COLOURS = new Map([
  ["cheap", "#0b5c8f"],
  ["dear", "#9cc7e4"],
]);

/** @param {Place} place */
export const describePlace = ({ lands_at: to, feasible, breaks, cost_change: change }) =>
  feasible
    ? `At position ${to} the cost changes by ${signed(change)}.`
    : `In the way at position ${to}: ${breaks.join("; ")}.`;

/** @param {Place[]} places @returns {Lane} */
export const placesLane = (places) => ({
  label: "Cost if the chosen unit goes here",
  feature: null,
  broken: {},
  marks: places.map((one) => (one.feasible ? signed(Number(one.cost_change.toPrecision(2))) : "✕")),
  titles: places.map(describePlace),
});

/** @param {Place[]} others */
function inTheWay(others) {
  const causes = [
    ...Map.groupBy(
      others.flatMap((one) => one.breaks),
      String,
    ),
  ].sort(([, one], [, other]) => other.length - one.length);
  return causes.map(([cause, places]) => `${cause} at ${counted(places.length, "position")}`).join("; ");
}

/** @param {Place[]} places @param {number} from @param {Result} result @param {((to: number) => unknown) | null} move */
export function placesOffered(places, from, { sequence, launch_at: launches }, move) {
  // Among needed gaps, several positions come to the same place.
  const same = [...Map.groupBy(places, (one) => `${one.lands_at} ${one.cost_change}`).values()];
  const others = same
    .filter((own) => !own.includes(places[from]))
    .map((own) => own.find((one) => sequence[one.to - 1]) ?? own[0]);
  const open = others.filter((one) => one.feasible).sort((one, other) => one.cost_change - other.cost_change);
  const [blocked, middle] = [inTheWay(others), open[open.length >> 1]?.cost_change];
  const marks = places.map((one) => (!one.feasible ? "" : one.cost_change <= middle ? "cheap" : "dear"));
  const cheapest =
    move &&
    buttons(
      open
        .slice(0, MOST_SUGGESTIONS)
        .map(({ to, lands_at: at, cost_change: change }) =>
          button(
            `Move to ${at}${launches?.[at - 1] ? `, ${dayAndTime(launches[at - 1])}` : ""}: cost ${signed(change)}`,
            () => move(to - 1),
          ),
        ),
    );
  return [
    element(
      "p",
      { id: "places-text" },
      `It could go to ${number(open.length)} of ${counted(others.length, "other position")}. `,
      blocked ? `In the way: ${blocked}.` : "No hard rule is in the way.",
    ),
    cheapest && Object.assign(cheapest, { id: "cheapest" }),
    laneBars([
      {
        label: "Where it could go: darker is cheaper, and grey is barred",
        feature: null,
        marks,
        colours: COLOURS,
        broken: {},
      },
    ]),
  ];
}
