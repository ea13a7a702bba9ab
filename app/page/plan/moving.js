// Working on the plan: choosing, finding and moving units.
import { post } from "../api.js";
import { desk } from "../desk/desk.js";
import { byId, clockTime } from "../dom.js";
import { onSubmit, reporting } from "../errors.js";
import { submit } from "../desk/solving.js";
import { drawCloseUp, fittingUnits, focusChosen } from "./close-up.js";
import { showEffect, showViolations } from "./effect.js";
import { watchGestures } from "./gestures.js";
import { lanesOf } from "./lanes.js";
import { drawLanes, showLegend } from "./overview.js";
import { shownValue } from "./units.js";

const PAUSE_BEFORE_SIMULATING = 400;

let [chosen, first, moves, lanes] = [0, 0, [], []];
let evaluation = new AbortController();

const frozen = () => desk.request.instance.frozen?.length ?? 0;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function choose(at) {
  const { plan, job: { result: { launch_at: launches } } } = desk;
  const count = Math.min(plan.length, fittingUnits());
  chosen = clamp(at, 0, plan.length - 1);
  const isInView = first <= chosen && chosen < first + count;
  first = clamp(isInView ? first : chosen - Math.floor(count / 2), 0, plan.length - count);
  drawCloseUp(lanes, first, count, { chosen, frozen: frozen() });
  byId("lanes").style.setProperty("--from", first / plan.length);
  byId("lanes").style.setProperty("--share", count / plan.length);
  const { order, model, features } = plan[chosen];
  const own = [...features].filter(([name, value]) => name !== "model" && value !== false);
  byId("chosen").textContent = [
    `Position ${chosen + 1}`, order, model, launches && clockTime(launches[chosen]),
    ...own.slice(0, 12).map(([name, value]) => (value === true ? name : `${name} ${shownValue(value)}`)), chosen < frozen() && "frozen",
  ].filter(Boolean).join(" · ");
}

// Planning times answer at once. The simulation waits until the planner pauses.
async function evaluate(signal) {
  const { request: { instance, solver }, job: { result } } = desk;
  const body = { instance, sequence: desk.plan.map((unit) => unit.name), seed: solver?.seed };
  const figures = moves.length ? await post("v1/evaluations", { ...body, simulation_runs: 0 }, signal) : result;
  showEffect(moves.length, figures, result);
  showViolations(figures);
  lanes = lanesOf(instance, figures, desk.plan);
  drawLanes("lanes", lanes);
  choose(chosen);
  if (!moves.length || !result.simulation) return;
  await new Promise((resolve) => setTimeout(resolve, PAUSE_BEFORE_SIMULATING));
  showEffect(moves.length, await post("v1/evaluations", { ...body, simulation_runs: result.simulation.runs }, signal), result);
}

function offerActions() {
  evaluation.abort();
  evaluation = new AbortController();
  byId("undo").disabled = byId("keep-job").disabled = byId("moved-note").hidden = !moves.length;
  for (const button of byId("outputs").children) button.disabled = moves.length > 0;
}

function shift(from, to) {
  desk.plan.splice(to, 0, ...desk.plan.splice(from, 1));
  offerActions();
  const evaluated = evaluate(evaluation.signal);
  choose(to);
  return evaluated;
}

const move = reporting((from, wanted) => {
  if (from < frozen()) throw new Error(`The unit at position ${from + 1} is frozen. To free it, keep fewer units and solve again.`);
  const to = clamp(wanted, frozen(), desk.plan.length - 1);
  if (to === from) return null;
  moves.push([from, to]);
  return shift(from, to);
});

const undo = reporting(() => moves.length && shift(...moves.pop().reverse()));

export function leavePlan() {
  [first, moves, lanes] = [0, [], []];
  offerActions();
}

export async function showPlan() {
  chosen = frozen();
  await evaluate(evaluation.signal);
  showLegend(lanes);
}

watchGestures({ chosen: () => chosen, count: () => desk.plan.length, choose, move, undo });
byId("undo").onclick = undo;
byId("keep-job").onclick = reporting(() => submit(
  `${desk.name?.replace(/, by hand$/, "") ?? "Line"}, by hand`,
  desk.request.instance,
  { ...desk.request.solver, name: "none", initial_sequence: desk.plan.map((unit) => unit.name) },
));
byId("move-form").onsubmit = (event) => {
  event.preventDefault();
  move(chosen, byId("move-to").valueAsNumber - 1);
};
onSubmit("find-form", () => {
  const wanted = byId("find").value.trim().toLowerCase();
  const onward = desk.plan.map((_, at) => (chosen + 1 + at) % desk.plan.length);
  const names = (at) => [desk.plan[at].order ?? "", desk.plan[at].model].map((name) => name.toLowerCase());
  const found = onward.find((at) => names(at).includes(wanted)) ?? onward.find((at) => names(at).some((name) => name.includes(wanted)));
  if (found === undefined) throw new Error(`No order or model has "${byId("find").value}" in its name.`);
  choose(found);
  focusChosen();
});
window.onresize = () => lanes.length && choose(chosen);
