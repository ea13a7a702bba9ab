// Starting a saved line's plans, and the list of its plans and releases.
import { go, jobAddress } from "../address.js";
import { json, nullIf, post } from "../api.js";
import { card, element, fill, hint, link, scrolling, table } from "../dom.js";
import { buttons, checkField, field, fields, form, input, markUnfinished, numberInput, stopForUnfinished, submitButton, timeInput } from "../forms.js";
import { fetchJobs, jobTable } from "../jobs.js";
import { goAndSay, showError } from "../messages.js";
import { dayAndTime, doneAt, firmHorizon, number } from "../words.js";

export async function planLine(line, settings = {}) {
  stopForUnfinished();
  go(jobAddress((await post(`${line.path}/plans`, settings)).id));
}

// Opens the released sequence as a new plan, unsearched, since only a new plan can be changed and released.
// Where that is refused, the release's own job can still be looked at.
export async function planByHand(line, order) {
  const { units, released } = line.board;
  const solver = { name: "none", initial_sequence: units.map((unit) => unit.order) };
  const settings = { name: [...`${line.name}, by hand`].slice(0, 200).join(""), priority: "high", stability_cost: 0, solver };
  const job = await post(`${line.path}/plans`, settings).catch(nullIf(422)).catch(nullIf(409)).catch(nullIf(403));
  if (job) go(jobAddress(job.id, "plan", { order }));
  else goAndSay(jobAddress(released.job, "plan", { order }), "This is the plan as it was released. To move a unit, plan again first.");
}

function optionsForm(line) {
  const { solver, keep, release } = line.board;
  const [start, near] = [timeInput({ name: "start_time" }), input({ checked: true })];
  const kept = numberInput({ name: "keep", step: 1, placeholder: firmHorizon(keep) });
  const seconds = numberInput({ name: "time_limit", min: 0.1, placeholder: solver.time_limit ?? 10 });
  const plan = ({ target }) => {
    markUnfinished(target, null);
    return planLine(line, {
      start_time: start.value || undefined,
      keep: kept.value ? kept.valueAsNumber : undefined,
      stability_cost: near.checked ? undefined : 0,
      solver: { time_limit: seconds.valueAsNumber || undefined },
    });
  };
  return form(
    plan, "The options in the form count only for its own button.",
    fields(
      field("First launch, if not the next that is due", start),
      release !== null && field("Keep the first units", kept),
      field("Seconds of search", seconds),
      release !== null && checkField("Stay near the release", near),
    ),
    buttons(submitButton("Plan with these options", "")),
  );
}

function releaseTable(releases) {
  if (!releases.length) return hint("None yet.");
  return scrolling("Releases", table(["Release", "Made", "Note", "Planned from", "Units"], releases.map((one) =>
    [link(`Release ${one.number}`, jobAddress(one.job)), doneAt(one.created_at), one.note, dayAndTime(one.start_time), number(one.units)])));
}

export async function plansView(line) {
  const [lists, { signal }] = [element("div"), line];
  async function refresh() {
    const [{ jobs }, releases] = await Promise.all([fetchJobs({ line: line.name }, signal), json(`${line.path}/releases`, { signal })]);
    fill(lists, card("Releases", releaseTable(releases.items)), card("Plans, released or not", jobTable(jobs)));
  }
  await refresh();
  line.onChange(() => refresh().catch(showError));
  return [card("Plan with other options", optionsForm(line)), lists];
}
