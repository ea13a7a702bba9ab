// What is on the desk: a line, and perhaps the job that planned it. Solve always runs this line.
import { post } from "../api.js";

export const desk = {
  name: null,
  instance: null, // with the planner's changes
  changes: [], // in words
  job: null,
  request: null, // the job's, as it was submitted
  plan: null, // the job's units in their order on the screen, as `unitsOf` gives them
};

const listeners = [];
let pending = Promise.resolve();

export const onLineChange = (listener) => listeners.push(listener);

export function putOnDesk(state = {}) {
  Object.assign(desk, { name: null, instance: null, changes: [], job: null, request: null, plan: null }, state);
  for (const listener of listeners) listener();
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

// `changesTo` says what is to differ from a line, as `Changes` in app/planning/changing.py. They are made one at a time.
export function changeLine(description, changesTo) {
  const change = async () => {
    const before = desk.instance;
    const instance = await post("page/changes", { instance: before, changes: changesTo(before) });
    if (desk.instance !== before) return;
    desk.instance = instance;
    desk.changes.push(description);
    for (const listener of listeners) listener();
  };
  const done = pending.catch(() => {}).then(change).finally(() => {
    if (pending === done) pending = Promise.resolve();
  });
  pending = done;
  return done;
}

// Rejects if a change that is still on its way is refused, so that Solve does not quietly run without it.
export const lineSettled = () => pending;
