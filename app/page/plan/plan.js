// Working on a job's sequence: choosing, finding and moving units.
import { here, note } from "../address.js";
import { get } from "../api.js";
import { box, card, element, fill, hint, list, refill, scrolling, table } from "../dom.js";
import { button, field, form, input, numberInput, submitButton } from "../forms.js";
import { reporting, showError } from "../messages.js";
import { Objection } from "../refusals.js";
import { GAP, dayAndTime, joined, number } from "../words.js";
import { closeUp, fittingUnits } from "./close-up.js";
import { watchGestures } from "./gestures.js";
import { coloured, laneBars, legendOf } from "./lanes.js";
import { launchList } from "./launch-list.js";
import { effectOf, frozenOf, keepMoves, moveUnit, planOf, resultOf, undoMove } from "./moving.js";
import { describePlace, placesLane, placesOffered } from "./places.js";

const MOST_VIOLATIONS = 200;
const HOW =
  "Pick a unit to see where else it could go, or click a lane to look there. To move a unit, drag it along the row or onto a " +
  "lane, or hold Shift and press an arrow key. ▲ marks a violation.";

/** @param {Result} result */
function violationsCard({ violations }) {
  const rows = violations
    .slice(0, MOST_VIOLATIONS)
    .map((one) => [one.position, one.hard ? "hard" : number(one.cost), one.message]);
  return (
    rows.length > 0 &&
    card(
      "Rule violations and late units",
      Object.assign(scrolling("Rule violations", table(["Position", "Penalty", "What is broken"], rows), "wrapping"), {
        id: "violations",
      }),
      violations.length > rows.length && hint("The full workbook lists the others."),
    )
  );
}

/** The next position after this one whose unit has the text in its names. @param {Plan} plan @param {string} text @param {number} after */
function findUnit({ orders, models }, text, after) {
  const [wanted, onward] = [text.trim().toLowerCase(), models.map((_, at) => (after + 1 + at) % models.length)];
  /** @param {number} at */
  const names = (at) => [orders[at] ?? "", models[at] ?? GAP].map((name) => name.toLowerCase());
  const found =
    onward.find((at) => names(at).includes(wanted)) ??
    onward.find((at) => names(at).some((name) => name.includes(wanted)));
  if (found === undefined) throw new Objection(`No order or model has "${text}" in its name.`);
  return found;
}

/** @param {JobDesk} desk */
export async function planPanel(desk) {
  const { job, draft, signal } = desk;
  desk.solvedPlan ??= await get(`page/jobs/${job.id}/plan`, {}, signal);
  const [status, stretch, offers] = [
    element("p", { id: "chosen", role: "status" }),
    element("div", { id: "close-up" }),
    element("div", { id: "places" }),
  ];
  const [whole, effect, moveNote] = [
    element("div"),
    element("p", { id: "effect", role: "status" }),
    element("span", { id: "move-note", role: "status" }),
  ];
  const [wanted, target] = [
    input({ id: "find", required: true }),
    numberInput({ id: "move-to", className: "quantity", min: 1, step: 1, required: true }),
  ];
  let [chosen, first, asking, moving] = [
    draft.moves.at(-1)?.position ?? frozenOf(desk),
    0,
    Promise.resolve(),
    Promise.resolve(),
  ];
  /** @type {{plan: Plan | null, lanes: Lane[], bars: HTMLElement}} */
  let drawn = { plan: null, lanes: [], bars: whole };
  /** The service knows a unit's other places only in the job's own sequence. @type {{from: number, moves: Schemas["Move"][]} | null} */
  let known = null;
  const places = () => (known && known.from === chosen && !draft.moves.length ? known.moves : null);
  const focusChosen = () =>
    /** @type {HTMLElement | null} */ (stretch.querySelector('[aria-pressed="true"]'))?.focus({ preventScroll: true });

  function previewMove() {
    const place = places()?.[target.valueAsNumber - 1];
    moveNote.textContent = place ? describePlace(place) : "";
  }

  function lookAt(at = chosen) {
    const [plan, { launch_at: launches }, frozen] = [planOf(desk), resultOf(desk), frozenOf(desk)];
    if (plan !== drawn.plan) {
      const lanes = coloured(plan.lanes);
      drawn = { plan, lanes, bars: Object.assign(laneBars(lanes), { id: "lanes" }) };
      fill(whole, drawn.bars, legendOf(lanes));
    }
    const [length, count] = [
      plan.names.length,
      fittingUnits(plan, drawn.bars.querySelector("canvas")?.clientWidth || 600),
    ];
    chosen = Math.max(0, Math.min(length - 1, at));
    first = Math.max(
      0,
      Math.min(length - count, first <= chosen && chosen < first + count ? first : chosen - Math.floor(count / 2)),
    );
    const [hadFocus, own] = [stretch.contains(document.activeElement), places()];
    fill(
      stretch,
      closeUp(plan, drawn.lanes.toSpliced(1, 0, ...(own ? [placesLane(own)] : [])), {
        first,
        count,
        chosen,
        frozen,
        launches,
      }),
    );
    if (hadFocus) focusChosen();
    drawn.bars.style.cssText = `--from: ${first / length}; --share: ${count / length}`;
    const facts = [
      plan.orders[chosen],
      plan.models[chosen] ?? GAP,
      launches && dayAndTime(launches[chosen]),
      plan.features[chosen],
      chosen < frozen && "frozen",
    ];
    status.textContent = joined([`Position ${chosen + 1}`, ...facts], " · ");
    refill(
      offers,
      own && placesOffered(own, chosen, job.result, desk.whyFixed ? null : (to) => move(() => [chosen, to])),
    );
    previewMove();
  }

  /** One question at a time. One that has been overtaken while it waited is not asked. @param {number} at */
  function choose(at) {
    lookAt(at);
    const from = chosen;
    if (draft.moves.length || !planOf(desk).models[from]) return;
    note({ position: from + 1, order: null });
    asking = asking
      .then(async () => {
        if (chosen !== from || places()) return;
        known = { from, ...(await get(`v1/jobs/${job.id}/moves`, { position: from + 1 }, signal)) };
        if (chosen === from) lookAt();
      })
      .catch(showError);
  }

  /** Each waits for the one before, so that no key press is lost. @param {() => number | null | Promise<number>} change gives the unit's position */
  function inTurn(change) {
    moving = moving.then(
      reporting(async () => {
        chosen = (await change()) ?? chosen;
        await desk.announce();
      }),
    );
    return moving;
  }

  /** @param {() => [number, number]} ends */
  const move = (ends) => inTurn(() => moveUnit(desk, ...ends()));
  const undo = button("Undo", () => inTurn(() => undoMove(desk)), { id: "undo" });
  const keep = button(job.line ? "Keep as a plan" : "Keep as a job", () => moving.then(() => keepMoves(desk)), {
    className: "primary",
  });
  const moveForm = form(
    { className: "inline" },
    () => move(() => [chosen, target.valueAsNumber - 1]),
    moveNote,
    field("Move it to position", target),
    submitButton("Move"),
    undo,
    keep,
  );
  const find = () => {
    choose(findUnit(planOf(desk), wanted.value, chosen));
    focusChosen();
  };

  function showEffect() {
    const { text, problems } = effectOf(desk);
    undo.disabled = keep.disabled = !draft.moves.length;
    [effect.textContent, moveForm.hidden] = [text, Boolean(desk.whyFixed) && !draft.moves.length];
    lookAt();
    const without =
      draft.moves.length > 0 &&
      hint("The verdict is without your moves. Keep them to print, download or release them.");
    return [
      desk.whyFixed ? hint(desk.whyFixed) : without,
      list(problems, { id: "effect-problems", className: "warnings problems" }),
    ];
  }

  const panel = element(
    "section",
    { className: "card", ariaLabel: "The sequence" },
    box(
      "heading",
      status,
      form({ className: "inline", role: "search" }, find, field("Order or model", wanted), submitButton("Find")),
    ),
    stretch,
    box("heading", effect, moveForm),
    desk.live(showEffect),
    offers,
    element("h2", {}, "The whole sequence"),
    whole,
    hint(HOW),
    launchList(desk),
  );
  const gestures = {
    chosen: () => chosen,
    count: () => planOf(desk).names.length,
    choose,
    undo: () => inTurn(() => undoMove(desk)),
    drop: (/** @type {number} */ from, /** @type {number} */ to) => move(() => [from, to]),
    shift: (/** @type {number} */ step) => move(() => [chosen, chosen + step]),
  };
  panel.append(watchGestures(panel, stretch, gestures, signal));
  target.oninput = previewMove;
  let width = 0;
  new ResizeObserver(
    () => panel.clientWidth && width !== (width = panel.clientWidth) && requestAnimationFrame(() => lookAt()),
  ).observe(panel);
  const { position, order } = here().query;
  const linked = order ? planOf(desk).orders.indexOf(order) : Math.floor(Number(position) - 1);
  if (linked >= 0 && !draft.moves.length) choose(linked);
  return [panel, desk.live(() => violationsCard(resultOf(desk)))];
}
