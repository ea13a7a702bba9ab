// A saved line's job: what differs from the plan that holds, and releasing it.
import { lineAddress } from "../address.js";
import { get, write } from "../api.js";
import { card, element, fill, hint, list, refill, scrolling, table } from "../dom.js";
import { bound, button, checkField, checkbox, draftForm, field, input, submitButton, warningList } from "../forms.js";
import { orderLink } from "../lines/order.js";
import { planLine } from "../lines/planning.js";
import { flags } from "../lines/standing.js";
import { exceptions, lateOrders, timeLine, weekTable } from "../lines/week-table.js";
import { goAndSay } from "../messages.js";
import { Objection } from "../refusals.js";
import { dayAndTime } from "../words.js";

/** @typedef {Schemas["Review"]} Review */

/** @param {JobDesk} desk @param {Line} line @param {Review} review */
function differences({ job }, line, { released_as: released, summary, changes, change_count: count, week }) {
  const rows = changes.map((one) => [
    orderLink(line, one.order),
    one.what,
    dayAndTime(one.before),
    dayAndTime(one.now),
  ]);
  const { release } = line.board.state;
  return [
    !released &&
      card(
        release ? `Beside release ${release}` : "The first plan",
        list(summary),
        warningList(job.warnings),
        rows.length > 0 &&
          scrolling("Units that differ", table(["Order", "What differs", "In the release", "In this plan"], rows)),
        count > rows.length && hint(`These are the first ${rows.length}.`),
      ),
    card("This plan by day and shift", weekTable(week)),
    timeLine(week),
    exceptions(line, week),
  ];
}

/** @param {Line} line @param {Review} review */
function stateOf(line, { released_as: released, refusal, week }) {
  if (released)
    return `This is release ${released}, which ${released === line.board.state.release ? "holds" : "no longer holds"}.`;
  return (
    refusal ?? [
      "This plan is not released yet. Until it is, nothing changes on the line.",
      flags({ waiting: week.waiting_orders }),
    ]
  );
}

/** What the plan breaks depends on the line as it is now, so the form can `show` that anew. @param {JobDesk} desk @param {Line} line */
function releaseForm({ key, job, draft }, line) {
  const [accept, causes] = [checkbox({ required: true }), element("div")];
  const accepting = checkField("It may break hard rules", accept);
  /** @param {Typing} values */
  const draw = (values) => [
    field("Note", bound(values, "note", input({ maxLength: 200 }))),
    causes,
    accepting,
    submitButton("Release", "primary"),
  ];
  /** @param {Typing} values */
  async function release({ note = "" }) {
    if (draft.moves.length)
      throw new Objection("You have moved units by hand. Keep the moves as a plan, or undo them, before you release.");
    const body = { job: job.id, note: note.trim() || null, accept_violations: accept.checked };
    const { number } = await write(`${line.path}/releases`, body, { about: job.id }).catch(async (error) => {
      await line.refresh().catch(() => {}); // The refusal says more than a second failure would.
      throw error;
    });
    goAndSay(lineAddress(line.name), `Release ${number} now holds.`);
  }
  const node = draftForm(`${key}\nrelease`, null, draw, release);
  /** @param {Review} review */
  const show = ({ breaches, refusal }) => {
    fill(causes, warningList(breaches));
    accepting.hidden = causes.hidden = accept.disabled = !breaches.length;
    [accept.checked, node.hidden] = [accept.checked && !accept.disabled, Boolean(refusal)];
  };
  return Object.assign(node, { className: "inline", show });
}

/** It follows the line, so a plan that another planner has made stale says so at once. @param {JobDesk} desk @param {Line} line */
export async function reviewed(desk, line) {
  const [state, late, form] = [element("p", { role: "status" }), element("div"), releaseForm(desk, line)];
  const again = button("Plan again", () => planLine(line), { className: "primary" });
  /** @param {Review} review */
  function show(review) {
    fill(state, stateOf(line, review));
    refill(late, review.week.late_orders > 0 && lateOrders(line, review.week));
    form.show(review);
    again.hidden = !review.refusal || Boolean(review.released_as);
    desk.whyFixed = review.refusal
      ? "This plan cannot be released again, so its units stay where they are. To move one, pick it under Sequence."
      : "";
    desk.announce();
    return differences(desk, line, review);
  }
  return {
    differences: await line.loaded(() => get(`page/jobs/${desk.job.id}/review`, {}, desk.signal), show),
    release: element("section", { className: "card heading release", ariaLabel: "Release" }, state, form, again),
    lateOrders: late,
  };
}
