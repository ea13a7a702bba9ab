// What is on the desk: a line, and perhaps the job that planned it. Solve always runs this line.
//
// The line is always its source with its edits made. So the edits are made again whenever the source is read again.
import { post } from "../api.js";
import { copyOf, sendSource } from "../reading/source.js";

export const desk = {
  draft: null, // as `newDraft` gives it
  job: null,
  request: null, // the job's, as it was submitted
  solvedLine: null, // its instance, without the rule that kept it near the plan before
  plan: null, // the job's units in their order on the screen, as `unitsOf` gives them
  moves: [], // made by hand, each with the plan before it and the position that its unit had
  get instance() {
    return this.draft?.instance ?? null;
  },
};

// `changes` says in words what has not been solved yet, and `leftOut` which edits the source no longer allows.
export const newDraft = (source, more = {}) => ({ source, name: null, instance: null, warnings: [], edits: [], changes: [], leftOut: [], ...more });

export const solvedCopy = (draft) => ({ ...draft, source: copyOf(draft.source), edits: [...draft.edits], changes: [], leftOut: [] });

const listeners = [];
let pending = Promise.resolve();

export const onLineChange = (listener) => listeners.push(listener);

const announce = () => listeners.forEach((listener) => listener());

export function putOnDesk(state = {}) {
  Object.assign(desk, { draft: null, job: null, request: null, solvedLine: null, plan: null, moves: [] }, state);
  announce();
}

export const hasSpread = ({ stations = [], models, extra_times: extras = [], variance_ratio: ratio }) =>
  stations.length > 0 && [...models, ...extras].some((one) => (one.std_dev ?? one.variance ?? [ratio]).some(Boolean));

// How many units answer to each order id, and to each model's name.
export function quantities({ models, orders = [] }) {
  return new Map([
    ...models.flatMap((model) => (model.orders ? model.orders.map((id) => [id, 1]) : [[model.name, model.demand ?? 0]])),
    ...orders.map((order) => [order.id, order.quantity ?? 1]),
  ]);
}

// Changes are made one at a time, each to the draft that was on the desk when it was asked for.
function inTurn(change) {
  const { draft } = desk;
  const done = pending.catch(() => {}).then(() => change(draft)).finally(() => {
    if (pending === done) pending = Promise.resolve();
    if (desk.draft === draft) announce();
  });
  pending = done;
  return done;
}

const changed = (instance, changesTo) => post("page/changes", { instance, changes: changesTo(instance) });

// `changesTo` says what is to differ from a line, as `Changes` in app/planning/changing.py.
export const changeLine = (description, changesTo) => inTurn(async (draft) => {
  draft.instance = await changed(draft.instance, changesTo);
  draft.edits.push({ description, changesTo });
  draft.changes.push(description);
});

export function readAgain() {
  const ofJob = desk.job ? ["The files have been read again."] : [];
  return inTurn(async (draft) => {
    Object.assign(draft, { instance: null, warnings: [], leftOut: [], changes: [...ofJob, ...draft.edits.map((edit) => edit.description)] });
    if (!draft.source.files.length) return;
    let { instance, warnings } = await sendSource("v1/imports", draft.source);
    const changes = [...ofJob];
    for (const { description, changesTo } of draft.edits) {
      try {
        instance = await changed(instance, changesTo);
        changes.push(description);
      } catch (error) {
        if (error.status !== 422 && !(error instanceof RangeError)) throw error;
        draft.leftOut.push(`Left out, since it does not fit these files: ${description} ${error.message}`);
      }
    }
    Object.assign(draft, { instance, warnings, changes, name: draft.source.files[0].name.toWellFormed() });
  });
}

// Rejects if a change that is still on its way is refused, so that Solve does not quietly run without it.
export const lineSettled = () => pending;
