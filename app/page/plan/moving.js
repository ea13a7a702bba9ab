// Working on the plan: choosing, finding and moving units.
import { here, note } from "../address.js";
import { pause, post } from "../api.js";
import { desk } from "../desk/desk.js";
import { keepSequence } from "../desk/solving.js";
import { byId } from "../dom.js";
import { onClick, onSubmit } from "../forms.js";
import { reporting, showError } from "../messages.js";
import { GAP, dayAndTime, shownValue } from "../words.js";
import { drawCloseUp, fittingUnits, focusChosen } from "./close-up.js";
import { showEffect, showViolations } from "./effect.js";
import { watchGestures } from "./gestures.js";
import { lanesOf } from "./lanes.js";
import { drawLanes, showLegend } from "./overview.js";
import { describePlace, findPlaces, placesLane, placesOf, showPlaces } from "./places.js";
import { A_GAP, frozenPositions } from "./units.js";

const PAUSE_BEFORE_SIMULATING = 0.4; // seconds

let [chosen, first, lanes, viewSignal] = [0, 0, [], null];
let evaluation = new AbortController();
let launches = null; // of the sequence on the screen

// Those that the job had frozen, or that the next one is to keep.
const frozen = () => Math.max(...[desk.request.instance, desk.instance].map((instance) => frozenPositions(instance?.frozen ?? [], desk.plan)));
const needsGaps = (rule) => rule.type === "clearance" || [rule, ...rule.pairs ?? []].some((one) => one.gaps || one.time);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function describeChosen() {
  const { order, model, features } = desk.plan[chosen];
  const own = [...features].filter(([name, value]) => !["model", "order"].includes(name) && value !== false);
  const launch = launches?.[chosen];
  return [
    `Position ${chosen + 1}`, order, model ?? GAP, launch && dayAndTime(launch),
    ...own.slice(0, 12).map(([name, value]) => (value === true ? name : `${name} ${shownValue(value)}`)), chosen < frozen() && "frozen",
  ].filter(Boolean).join(" · ");
}

function lookAt(at) {
  const { plan } = desk;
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
  if (desk.moves.length || !desk.plan[chosen].model) return;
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
  [lanes, launches] = [lanesOf(instance, figures, desk.plan), figures.launch_at];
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

function show(plan, at) {
  desk.plan = plan;
  lanes = lanes.map((lane) => ({ ...lane, units: plan }));
  offerActions();
  const evaluated = evaluate(evaluation.signal);
  lookAt(at);
  return evaluated;
}

// The service works out which gaps the sequence needs after a move.
async function moveAmongGaps(plan, from, to) {
  const body = { instance: desk.request.instance, sequence: plan.map((unit) => unit.name), position: from, to };
  const { sequence, position } = await post("page/moves", body, viewSignal);
  const units = plan.toSpliced(from, 1).toSpliced(to, 0, plan[from]).filter((unit) => unit.model).values();
  return [sequence.map((name) => (name === null ? A_GAP : units.next().value)), position];
}

const move = reporting(async (from, wanted) => {
  const { plan } = desk;
  if (!plan[from].model) throw new Error(`Position ${from + 1} is a gap. Move the units around it instead.`);
  if (from < frozen()) throw new Error(`The unit at position ${from + 1} is frozen. To free it, keep fewer units and solve again.`);
  const to = clamp(wanted, frozen(), plan.length - 1);
  if (to === from) return null;
  const hasGaps = desk.job.result.gaps > 0 || desk.request.instance.rules?.some(needsGaps);
  const [moved, at] = hasGaps ? await moveAmongGaps(plan, from, to) : [plan.toSpliced(from, 1).toSpliced(to, 0, plan[from]), to];
  if (desk.plan !== plan) return null; // Another move was answered first.
  if (moved.every((unit, place) => unit === plan[place])) { // It has passed only needed gaps, so it passes the next unit too.
    const next = to > from ? plan.findIndex((unit, place) => unit.model && place > to) : plan.findLastIndex((unit, place) => unit.model && place < to);
    return next >= frozen() && move(from, next);
  }
  desk.moves.push([plan, from]);
  return show(moved, at);
});

const undo = reporting(() => desk.moves.length && show(...desk.moves.pop()));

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
  const names = (at) => [desk.plan[at].order ?? "", desk.plan[at].model ?? GAP].map((name) => name.toLowerCase());
  const found = onward.find((at) => names(at).includes(wanted)) ?? onward.find((at) => names(at).some((name) => name.includes(wanted)));
  if (found === undefined) throw new Error(`No order or model has "${byId("find").value}" in its name.`);
  choose(found);
  focusChosen();
});
window.onresize = () => lanes.length && lookAt(chosen);
