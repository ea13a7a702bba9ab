// Moves by hand. The service works out the gaps and the figures of each, and the desk's draft keeps them.
import { go, jobAddress } from "../address.js";
import { ask, pause, write } from "../api.js";
import { Objection } from "../refusals.js";
import { counted, joined, number, signed } from "../words.js";

const PAUSE_BEFORE_SIMULATING = 0.4; // seconds

/** @param {JobDesk} desk */
export const planOf = (desk) => /** @type {Plan} */ (desk.plan);

/** The figures of the sequence on the screen. @param {JobDesk} desk */
export const resultOf = ({ draft, job }) => draft.moves.at(-1)?.result ?? job.result;

/** The positions that the job had frozen, or that the next one is to keep. @param {JobDesk} desk */
export const frozenOf = (desk) => Math.max(planOf(desk).frozen, desk.draft.line?.instance.frozen?.length ?? 0);

/** Planning times answer at once. The simulation waits until the planner pauses. @param {JobDesk} desk @param {Moved} moved */
async function simulate(desk, moved) {
  await pause(PAUSE_BEFORE_SIMULATING);
  if (desk.draft.moves.at(-1) !== moved) return;
  const body = { sequence: moved.plan.names, position: 0, to: 0, simulates: true };
  moved.result = (await ask(`page/jobs/${desk.job.id}/moves`, body, desk.signal)).result;
  await desk.announce();
}

/** Gives the position at which the unit then stands. @param {JobDesk} desk @param {number} from @param {number} wanted */
export async function moveUnit(desk, from, wanted) {
  const [{ names }, frozen] = [planOf(desk), frozenOf(desk)];
  if (desk.whyFixed) throw new Objection(desk.whyFixed);
  if (from < frozen)
    throw new Objection(`The unit at position ${from + 1} is frozen. To free it, keep fewer units and solve again.`);
  const to = Math.max(frozen, Math.min(names.length - 1, wanted));
  if (to === from) return from;
  /** @type {Moved & {from: number}} */
  const moved = {
    ...(await ask(`page/jobs/${desk.job.id}/moves`, { sequence: names, position: from, to }, desk.signal)),
    from,
  };
  if (moved.position === from || moved.position < frozen) return from;
  desk.draft.moves.push(moved);
  if (desk.job.result.simulation) simulate(desk, moved);
  return moved.position;
}

/** Gives the position that the unit goes back to, or null if there is no move. @param {JobDesk} desk */
export function undoMove(desk) {
  const last = desk.draft.moves.at(-1);
  if (last && Math.min(last.from, last.position) < frozenOf(desk)) {
    throw new Objection(
      "That would move units that you have frozen since. Keep fewer units first, under Orders and rules.",
    );
  }
  return desk.draft.moves.pop()?.from ?? null;
}

/** @param {JobDesk} desk */
export async function keepMoves(desk) {
  const { draft, job } = desk;
  if (draft.changes.length)
    throw new Objection(
      "The line has changes that are not solved yet. Solve them, or discard them to keep the moves alone.",
    );
  const { id } = await write(`page/jobs/${job.id}/kept`, { sequence: planOf(desk).names });
  draft.moves = [];
  go(jobAddress(id));
}

/** What the moves come to, beside the job. @param {JobDesk} desk */
export function effectOf(desk) {
  const [now, before, { moves }] = [resultOf(desk), desk.job.result, desk.draft];
  if (!moves.length) return { text: "", problems: [] };
  const [label, cost, was] =
    now.simulation && before.simulation
      ? ["cost of a real day", now.simulation.expected_cost, before.simulation.expected_cost]
      : [before.simulation ? "cost at planning times" : "cost", now.cost, before.cost];
  const broken = now.rules.flatMap((rule, at) => (rule.violations ? [`Rule ${at + 1}: ${rule.message}`] : []));
  return {
    text: joined([
      `After ${counted(moves.length, "move")}: ${label} ${number(cost)} (${signed(cost - was)}).`,
      !now.feasible && "▲ Hard rules are broken.",
    ]),
    problems: [...broken, ...(now.late_units ? [`${counted(now.late_units, "late unit")}.`] : [])],
  };
}
