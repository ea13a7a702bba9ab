// A saved line's job: what differs from the plan that holds, and releasing it.
import { lineAddress } from "../address.js";
import { json, post } from "../api.js";
import { desk } from "../desk/desk.js";
import { byId, card, element, fill, hint, items, scrolling, table, warningList } from "../dom.js";
import { button, checkField, field, form, input, submitButton } from "../forms.js";
import { planLine } from "../lines/planning.js";
import { exceptions, shiftTable, withFeatures } from "../lines/shift-table.js";
import { flags } from "../lines/standing.js";
import { goAndSay, showError } from "../messages.js";
import { dayAndTime } from "../words.js";

const MOST_ROWS = 300;

function changesTable(changes) {
  const when = (moment) => (moment ? dayAndTime(moment) : "–");
  const rows = changes.slice(0, MOST_ROWS).map((one) => [one.order, one.what, when(one.before), when(one.now)]);
  return changes.length > 0 && [
    scrolling("Units that differ", table(["Order", "What differs", "In the release", "In this plan"], rows)),
    changes.length > MOST_ROWS && hint(`These are the first ${MOST_ROWS}.`),
  ];
}

function showDifferences(review, line) {
  const { instance } = desk.request;
  const units = withFeatures(review.units, instance);
  const title = line.board.release ? `Beside release ${line.board.release}` : "The first plan";
  fill(
    byId("differences-panel"),
    !review.released_as && card(title, element("ul", {}, items(review.summary)), warningList(desk.job.warnings), changesTable(review.changes)),
    card("This plan by day and shift", shiftTable(units, instance)),
    exceptions(units, review.waiting),
  );
}

function releaseForm(line) {
  const [note, accept] = [input({ name: "note", maxLength: 200 }), input({ required: true })];
  const [accepting, causes] = [checkField("It may break hard rules", accept), element("div")];
  const release = async () => {
    if (desk.moves.length) throw new Error("You have moved units by hand. Keep the moves as a plan, or undo them, before you release.");
    const body = { job: desk.job.id, note: note.value.trim() || null, accept_violations: accept.checked };
    const { number } = await post(`${line.path}/releases`, body).catch(async (error) => {
      await line.refresh();
      throw error;
    });
    goAndSay(lineAddress(line.name), `Release ${number} now holds.`);
  };
  const node = form(release, null, field("Note", note), causes, accepting, submitButton("Release"));
  // What the plan breaks depends on the line as it is now.
  const showBreaches = (breaches) => {
    fill(causes, warningList(breaches));
    accepting.hidden = causes.hidden = accept.disabled = !breaches.length;
    if (accept.disabled) accept.checked = false;
  };
  return Object.assign(node, { className: "inline", showBreaches });
}

// It follows the line, so a plan that another planner has made stale says so at once.
export async function offerRelease(line, signal) {
  const [state, release] = [element("p", { role: "status" }), releaseForm(line)];
  const again = button("Plan again", () => planLine(line), { className: "primary" });
  const node = element("section", { className: "card heading release", ariaLabel: "Release" }, state, release, again);
  async function review() {
    const found = await json(`page/jobs/${desk.job.id}/review`, { signal });
    const holds = found.released_as === line.board.release;
    state.textContent = found.refusal ?? "This plan is not released yet. Until it is, nothing changes on the line.";
    if (found.released_as) state.textContent = `This is release ${found.released_as}, which ${holds ? "holds" : "no longer holds"}.`;
    if (!found.refusal) fill(state, state.textContent, flags({ waiting: found.waiting.length }));
    [release.hidden, again.hidden] = [Boolean(found.refusal), !found.refusal || Boolean(found.released_as)];
    release.showBreaches(found.breaches);
    byId("keep-job").hidden = Boolean(found.refusal);
    showDifferences(found, line);
  }
  fill(byId("differences-panel"), hint("Working it out…"));
  await review();
  fill(byId("releasing"), node);
  line.onChange(() => review().catch(showError));
}
