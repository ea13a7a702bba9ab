// Starting a saved line's plans, and the list of its plans and releases.
import { go, jobAddress } from "../address.js";
import { get, write } from "../api.js";
import { card, hint, link, scrolling, table } from "../dom.js";
import {
  bound,
  buttons,
  checkField,
  checkbox,
  draftForm,
  field,
  fields,
  markUnfinished,
  numberInput,
  select,
  stopForUnfinished,
  submitButton,
  timeInput,
} from "../forms.js";
import { fetchJobs, jobTable } from "../jobs.js";
import { goAndSay } from "../messages.js";
import { nullIf } from "../refusals.js";
import { dayAndTime, doneAt, firmHorizon, number } from "../words.js";

/** @param {Line} line @param {Schemas["PlanRequest"]} settings */
export async function planLine(line, settings = {}) {
  stopForUnfinished();
  go(jobAddress((await write(`${line.path}/plans`, settings)).id));
}

/**
 * Opens the released sequence as a new plan, unsearched, since only a new plan can be changed and released.
 * Where that is refused, the release's own job can still be looked at.
 * @param {Line} line
 * @param {string} order
 */
export async function planByHand(line, order) {
  /** @type {Schemas["ReleasedSequence"]} */
  const { units } = await get(`${line.path}/sequence`);
  const solver = { name: "none", initial_sequence: units.map((unit) => unit.order) };
  const settings = {
    name: [...`${line.name}, by hand`].slice(0, 200).join(""),
    priority: "high",
    stability_cost: 0,
    solver,
  };
  const job = await write(`${line.path}/plans`, settings).catch(nullIf(403, 409, 422));
  if (job) go(jobAddress(job.id, "plan", { order }));
  else
    goAndSay(
      jobAddress(line.board.state.released?.job ?? "", "plan", { order }),
      "This is the plan as it was released. To move a unit, plan again first.",
    );
}

/** They write to `owner.keep`. @param {Typing} owner @param {string} placeholder what an empty one means */
export function firmHorizonFields(owner, placeholder) {
  const { keep } = owner;
  const [kind, count] =
    typeof keep === "object" ? (Object.entries(keep).find(([, one]) => one != null) ?? []) : ["units", keep];
  const isTime = typeof keep === "string";
  const amount = numberInput({
    name: "keep",
    step: 1,
    value: isTime ? "" : (count ?? ""),
    placeholder: isTime ? firmHorizon(keep) : placeholder,
  });
  const measure = select(
    [
      ["units", "Units"],
      ["shifts", "Shifts"],
      ["days", "Days"],
    ],
    { name: "keep-in", value: kind ?? "units" },
  );
  amount.oninput = measure.oninput = () => {
    if (amount.value)
      owner.keep = measure.value === "units" ? amount.valueAsNumber : { [measure.value]: amount.valueAsNumber };
    else delete owner.keep;
  };
  return [field("Firm horizon", amount), field("Counted in", measure)];
}

/** @param {Line} line */
function optionsForm(line) {
  const {
    saved: { solver, keep = 0 },
    state: { release },
  } = line.board;
  /** @param {Typing} values */
  const draw = (values) => [
    fields(
      field("First launch, if not the next that is due", bound(values, "start_time", timeInput())),
      release !== null && firmHorizonFields(values, firmHorizon(keep)),
      field(
        "Seconds of search",
        bound(values, "time_limit", numberInput({ min: 0.1, placeholder: solver?.time_limit ?? 10 })),
      ),
      release !== null && checkField("Stay near the release", bound(values, "stays_near", checkbox({ checked: true }))),
    ),
    buttons(submitButton("Plan with these options")),
  ];
  /** @param {Typing} values */
  const plan = ({ start_time, keep: kept, time_limit, stays_near: staysNear = true }) => {
    markUnfinished(node, null);
    return planLine(line, {
      start_time,
      keep: kept,
      stability_cost: staysNear ? undefined : 0,
      solver: { time_limit },
    });
  };
  const node = draftForm(
    `line ${line.name}\nplan`,
    "The options in the form count only for its own button.",
    draw,
    plan,
  );
  return node;
}

/** @param {Schemas["Release"][]} releases */
function releaseTable(releases) {
  if (!releases.length) return hint("None yet.");
  return scrolling(
    "Releases",
    table(
      ["Release", "Made", "Note", "Planned from", "Units"],
      releases.map((one) => [
        link(`Release ${one.number}`, jobAddress(one.job)),
        doneAt(one.created_at),
        one.note,
        dayAndTime(one.start_time),
        number(one.units),
      ]),
    ),
  );
}

/** @param {Line} line */
export async function plansView(line) {
  const lists = await line.loaded(
    () => Promise.all([fetchJobs({ line: line.name }, line.signal), get(`${line.path}/releases`, {}, line.signal)]),
    ([{ jobs }, releases]) => [
      card("Releases", releaseTable(releases.items)),
      card("Plans, released or not", jobTable(jobs)),
    ],
  );
  return [card("Plan with other options", optionsForm(line)), lists];
}
