// A job's trade-offs.
import { go, jobAddress } from "../address.js";
import { call, json, nullIf, pause, post } from "../api.js";
import { desk } from "../desk/desk.js";
import { keepSequence } from "../desk/solving.js";
import { byId, element, fill, link } from "../dom.js";
import { button, onClick } from "../forms.js";
import { unitsOf } from "../plan/units.js";

const INTRODUCTION = "This solves the line again without each rule in turn.";

export const needsRemedy = () => !desk.job.result.feasible || desk.request.from_line?.surplus?.length > 0;

// A saved line keeps its rules, so there the remedy's sequence becomes a plan that breaks one.
async function takeRemedy(id, hasMoreUnits) {
  if (!desk.job.line) return go(jobAddress(id));
  const { result } = await json(`v1/jobs/${id}`);
  if (!hasMoreUnits) return keepSequence("with a remedy", unitsOf(result, desk.request.instance).map((unit) => unit.name));
  const { instance } = await json(`v1/jobs/${id}/request`);
  const quantities = ({ orders }) => new Map(orders.map((order) => [order.id, order.quantity ?? 1]));
  const [before, now, origin] = [quantities(desk.request.instance), quantities(instance), desk.request.from_line];
  const waiting = origin.waiting.map((one) => ({ ...one, units: one.units + (before.get(one.order) ?? 0) - (now.get(one.order) ?? 0) }));
  const from_line = { ...origin, waiting: waiting.filter((one) => one.units > 0), surplus: [] };
  return keepSequence("with a remedy", result.orders, { instance, from_line });
}

function entry({ job, message, status, feasible, more_units: moreUnits }) {
  const isRemedy = feasible && (moreUnits > 0 || !desk.job.result.feasible);
  return element(
    "li", {}, element("span", {}, message),
    isRemedy && button("Take this remedy", () => takeRemedy(job, moreUnits > 0), { className: "primary", ariaLabel: `Take this remedy: ${message}` }),
    ["succeeded", "failed"].includes(status) && link("Compare", jobAddress(job, "compare", { with: desk.job.id }), { ariaLabel: `Compare: ${message}` }),
  );
}

// Null where they have not been asked for.
function show(found) {
  const isRunning = found?.status === "running";
  byId("why-text").textContent = found?.message ?? INTRODUCTION;
  if (isRunning) byId("why-text").append(` About ${Math.ceil(found.seconds_left)} s are left.`);
  fill(byId("trade-offs"), found?.items.map(entry));
  [byId("ask-why").hidden, byId("stop-why").hidden] = [isRunning, !isRunning];
  byId("ask-why").textContent = found ? "Work it out again" : "Work it out";
  onClick(byId("stop-why"), () => call(`v1/batches/${found.batch}/cancel`, { method: "POST" }));
}

export async function showTradeOffs(signal) {
  const path = `v1/jobs/${desk.job.id}/trade-offs`;
  let found = null;
  async function follow(first) {
    for (found = first; !signal.aborted; found = await json(path, { signal })) {
      show(found);
      if (found?.status !== "running") return;
      await pause(1);
    }
  }
  show(null);
  onClick(byId("ask-why"), async () => {
    if (found) await call(path, { method: "DELETE" });
    await follow(await post(path, {}, signal));
  });
  const earlier = await json(path, { signal }).catch(nullIf(404));
  // Whoever comes here with a failed job, or with orders that wait for a rule, wants its remedies, unless their key can only read.
  await follow(earlier ?? (needsRemedy() ? await post(path, {}, signal).catch(nullIf(403)) : null));
}
