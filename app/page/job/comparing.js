// This job beside another job, or beside a sequence that the planner pastes.
import { here, note } from "../address.js";
import { ask, get } from "../api.js";
import { card, element, fill, scrolling, table } from "../dom.js";
import { bound, button, buttons, draftForm, field, select, submitButton } from "../forms.js";
import { describeJob, fetchJobs } from "../jobs.js";
import { reporting } from "../messages.js";
import { coloured, laneBars } from "../plan/lanes.js";
import { inPlainWords } from "../refusals.js";

/** @param {Schemas["Comparison"]} comparison @param {Child} [action] */
function sideBySide({ header, rows, note: sentences, lanes }, action) {
  const node = card(
    "Side by side",
    Object.assign(scrolling("Side by side", table(header, rows)), { id: "comparison-table" }),
    element("p", { id: "comparison-note" }, inPlainWords(sentences)),
    laneBars(coloured(lanes)),
    action && buttons(action),
  );
  return Object.assign(node, { id: "comparison" });
}

/** @param {JobDesk} desk */
export async function comparePanel(desk) {
  const [{ job, signal }, path] = [desk, `page/jobs/${desk.job.id}/comparison`];
  const jobs = (await fetchJobs({ line: job.line }, signal)).jobs.filter(
    (other) => other.result && other.id !== job.id,
  );
  /** @type {Choice[]} */
  const choices = jobs.map((other) => [other.id, describeJob(other)]);
  const choice = select([["", jobs.length ? "Pick one…" : "There is no other yet"], ...choices], {
    id: "other-job",
    value: here().query.with ?? "",
  });
  const place = element("div", { ariaLive: "polite" });

  /** @param {string | undefined} other */
  async function withJob(other) {
    fill(place);
    note({ with: other });
    if (other) fill(place, sideBySide(await get(path, { other }, signal)));
  }

  /** @param {Typing} values */
  async function withPasted({ text }) {
    choice.value = "";
    await withJob("");
    /** @type {Schemas["Comparison"]} */
    const comparison = await ask(path, { text }, signal);
    const use = () => desk.edit("Today's sequence is the baseline.", () => ({ current_sequence: comparison.sequence }));
    fill(place, sideBySide(comparison, !job.line && button("Use today's sequence as the baseline", use)));
  }

  /** @param {Typing} values */
  const pasting = (values) => [
    field(
      "Or today's sequence: paste its order ids or models, or a whole launch list",
      bound(values, "text", element("textarea", { id: "today", rows: 3, required: true })),
    ),
    buttons(submitButton("Compare")),
  ];
  choice.onchange = reporting(() => withJob(choice.value));
  withJob(here().query.with);
  return [
    card(
      "Compare this job with",
      field("Another job", choice),
      draftForm(`${desk.key}\ntoday`, null, pasting, withPasted),
    ),
    place,
  ];
}
