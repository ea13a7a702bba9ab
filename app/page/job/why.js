// A job's trade-offs.
import { Refusal, call, json, post } from "../api.js";
import { desk } from "../desk/desk.js";
import { byId, element, linkButton } from "../dom.js";
import { reporting } from "../errors.js";

const INTRODUCTION = "This solves the line again without each rule in turn.";

function entry({ job, message, status }, parent) {
  const open = linkButton("Show", `Show: ${message}`, () => { location.hash = `${job}/${parent}`; });
  return element("li", {}, element("span", {}, message), ...(["succeeded", "failed"].includes(status) ? [open] : []));
}

// Null where they have not been asked for.
function show(found, parent) {
  const isRunning = found?.status === "running";
  byId("why-text").textContent = !found ? INTRODUCTION
    : found.message + (isRunning ? ` About ${Math.ceil(found.seconds_left)} s are left.` : "");
  byId("trade-offs").replaceChildren(...(found?.items ?? []).map((item) => entry(item, parent)));
  [byId("ask-why").hidden, byId("stop-why").hidden] = [isRunning, !isRunning];
  byId("ask-why").textContent = found ? "Work it out again" : "Work it out";
  byId("stop-why").onclick = reporting(() => call(`v1/batches/${found.batch}/cancel`, { method: "POST" }));
}

export async function showTradeOffs(signal) {
  const { id } = desk.job;
  const path = `v1/jobs/${id}/trade-offs`;
  let found = null;
  async function follow(first) {
    for (found = first; !signal.aborted; found = await json(path, { signal })) {
      show(found, id);
      if (found?.status !== "running") return;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
  show(null);
  byId("ask-why").onclick = reporting(async () => {
    if (found) await call(path, { method: "DELETE" });
    await follow(await post(path, {}, signal));
  });
  await follow(await json(path, { signal }).catch((error) => {
    if (error instanceof Refusal && error.status === 404) return null;
    throw error;
  }));
}
