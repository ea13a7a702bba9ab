// What is on the desk: a line, and perhaps the job that planned it. Solve always runs this line.
import { post } from "./api.js";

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

// The current sequence must hold the demand, so it loses what has gone and gains what is new at its end.
function carryCurrentSequence(instance) {
  const left = quantities(instance);
  const ofModel = Map.groupBy([
    ...instance.models.flatMap((model) => (model.orders ?? [model.name]).map((name) => [model.name, name])),
    ...(instance.orders ?? []).map((order) => [order.model, order.id]),
  ], ([model]) => model);
  const kept = instance.current_sequence.flatMap((name) => {
    const unit = [name, ...(ofModel.get(name) ?? []).map(([, id]) => id)].find((one) => left.get(one) > 0);
    if (unit !== undefined) left.set(unit, left.get(unit) - 1);
    return unit ?? [];
  });
  instance.current_sequence = [...kept, ...[...left].flatMap(([name, count]) => Array(count).fill(name))];
}

// `edit` changes a copy of the line, which is kept if the service accepts it. Changes are taken one at a time.
export function changeLine(description, edit) {
  const change = async () => {
    const [before, instance] = [desk.instance, structuredClone(desk.instance)];
    edit(instance);
    const hasNewDemand = String([...quantities(instance)]) !== String([...quantities(before)]);
    if (instance.current_sequence && hasNewDemand) {
      delete instance.reduce_demand;
      carryCurrentSequence(instance);
    }
    await post("v1/imports", instance);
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
