// Working on the plan: choosing, finding and moving units.
import { here, note } from "../address.js";
import { pause, post } from "../api.js";
import { desk } from "../desk/desk.js";
import { keepSequence } from "../desk/solving.js";
import { byId } from "../dom.js";
import { onClick, onSubmit } from "../forms.js";
import { reporting, showError } from "../messages.js";
import { dayAndTime, shownValue } from "../words.js";
import { drawCloseUp, fittingUnits, focusChosen } from "./close-up.js";
import { showEffect, showViolations } from "./effect.js";
import { watchGestures } from "./gestures.js";
import { lanesOf } from "./lanes.js";
import { drawLanes, showLegend } from "./overview.js";
import { describePlace, findPlaces, placesLane, placesOf, showPlaces } from "./places.js";

const PAUSE_BEFORE_SIMULATING = 0.4; // seconds

let [chosen, first, lanes, viewSignal] = [0, 0, [], null];
let evaluation = new AbortController();

// Those that the job had frozen, or that the next one is to keep.
const frozen = () => Math.max(...[desk.request.instance, desk.instance].map((instance) => instance?.frozen?.length ?? 0));
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function describeChosen() {
  const { order, model, features } = desk.plan[chosen];
  const own = [...features].filter(([name, value]) => !["model", "order"].includes(name) && value !== false);
  const launch = desk.job.result.launch_at?.[chosen];
  return [
    `Position ${chosen + 1}`, order, model, launch && dayAndTime(launch),
    ...own.slice(0, 12).map(([name, value]) => (value === true ? name : `${name} ${shownValue(value)}`)), chosen < frozen() && "frozen",
  ].filter(Boolean).join(" · ");
}

function lookAt(at) {
  const { plan, job: { result: { launch_at: launches } } } = desk;
  const count = Math.min(plan.length, fittingUnits(plan));
  chosen = clamp(at, 0, plan.length - 1);
  const isInView = first <= chosen && chosen < first + count;
  first = clamp(isInView ? first : chosen - Math.floor(count / 2), 0, plan.length - count);
  const [models, ...rules] = lanes;
  const places = placesOf(chosen);
  drawCloseUp([models, ...(places ? [placesLane(places)] : []), ...rules], first, count, { chosen, frozen: frozen(), launches });
  byId("lanes").style.setProperty("--from", first / plan.length);
  byId("lanes").style.setProperty("--share", count / plan.length);
  byId("chosen").textContent = describeChosen();
  showPlaces(chosen, move);
  previewMove();
}

// The service knows a unit's other places only in the job's own sequence.
function choose(at) {
  lookAt(at);
  if (desk.moves.length) return;
  const [from, signal] = [chosen, viewSignal];
  const isWanted = () => !signal.aborted && chosen === from && !desk.moves.length;
  note({ position: from + 1 });
  findPlaces(from, isWanted, signal).then(() => isWanted() && lookAt(from), showError);
}

function previewMove() {
  const place = placesOf(chosen)?.[byId("move-to").valueAsNumber - 1];
  byId("move-note").textContent = place ? describePlace(place) : "";
}

// Planning times answer at once. The simulation waits until the planner pauses.
async function evaluate(signal) {
  const { request: { instance, solver }, job: { result }, moves } = desk;
  const body = { instance, sequence: desk.plan.map((unit) => unit.name), seed: solver?.seed };
  const figures = moves.length ? await post("v1/evaluations", { ...body, simulation_runs: 0 }, signal) : result;
  showEffect(moves.length, figures, result);
  showViolations(figures);
  lanes = lanesOf(instance, figures, desk.plan);
  drawLanes("lanes", lanes);
  lookAt(chosen);
  if (!moves.length || !result.simulation) return;
  await pause(PAUSE_BEFORE_SIMULATING);
  showEffect(moves.length, await post("v1/evaluations", { ...body, simulation_runs: result.simulation.runs }, signal), result);
}

function offerActions() {
  evaluation.abort();
  evaluation = new AbortController();
  byId("undo").disabled = byId("keep-job").disabled = byId("moved-note").hidden = !desk.moves.length;
  for (const button of byId("outputs").querySelectorAll("button")) button.disabled = desk.moves.length > 0;
}

function shift(from, to) {
  desk.plan.splice(to, 0, ...desk.plan.splice(from, 1));
  offerActions();
  const evaluated = evaluate(evaluation.signal);
  lookAt(to);
  return evaluated;
}

const move = reporting((from, wanted) => {
  if (from < frozen()) throw new Error(`The unit at position ${from + 1} is frozen. To free it, keep fewer units and solve again.`);
  const to = clamp(wanted, frozen(), desk.plan.length - 1);
  if (to === from) return null;
  desk.moves.push([from, to]);
  return shift(from, to);
});

const undo = reporting(() => desk.moves.length && shift(...desk.moves.pop().reverse()));

export function leavePlan() {
  [first, lanes, byId("keep-job").hidden, byId("move-to").value] = [0, [], false, ""];
  offerActions();
}

export async function showPlan(signal) {
  const { position, order } = here().query;
  const wanted = order ? desk.plan.findIndex((unit) => unit.order === order) : position - 1;
  [chosen, viewSignal] = [frozen(), signal];
  byId("keep-job").textContent = desk.job.line ? "Keep as a plan" : "Keep as a job";
  await evaluate(evaluation.signal);
  showLegend("legend", lanes);
  if (wanted >= 0) {
    note({ order: null });
    choose(Math.floor(wanted));
  }
}

watchGestures({ chosen: () => chosen, count: () => desk.plan.length, choose, move, undo });
byId("undo").onclick = undo;
byId("move-to").oninput = previewMove;
onClick(byId("keep-job"), () => {
  if (desk.draft.changes.length) throw new Error("The line has changes that are not solved yet. Solve them, or discard them to keep the moves alone.");
  return keepSequence("by hand", desk.plan.map((unit) => unit.name));
});
byId("move-form").onsubmit = (event) => {
  event.preventDefault();
  move(chosen, byId("move-to").valueAsNumber - 1);
};
onSubmit(byId("find-form"), () => {
  const wanted = byId("find").value.trim().toLowerCase();
  const onward = desk.plan.map((_, at) => (chosen + 1 + at) % desk.plan.length);
  const names = (at) => [desk.plan[at].order ?? "", desk.plan[at].model].map((name) => name.toLowerCase());
  const found = onward.find((at) => names(at).includes(wanted)) ?? onward.find((at) => names(at).some((name) => name.includes(wanted)));
  if (found === undefined) throw new Error(`No order or model has "${byId("find").value}" in its name.`);
  choose(found);
  focusChosen();
});
window.onresize = () => lanes.length && lookAt(chosen);
