// A job while it runs.
import { Refusal, events, pause } from "../api.js";
import { byId } from "../dom.js";
import { number } from "../words.js";
import { BLUE, GREY, axis, draw } from "../charts/plot.js";

const NO_SEQUENCE = {
  queued: "Other jobs may be ahead of it. At its very first start, a worker also needs up to a minute to get ready.",
  running: "No sequence yet.",
};

export const hasEnded = (job) => !["queued", "running"].includes(job.status);

function show(event, history) {
  const known = event.cost !== null;
  byId("progress-title").textContent = event.status === "queued" ? "Waiting for a worker" : "Searching";
  byId("progress-text").textContent = !known ? NO_SEQUENCE[event.status] : [
    `Best cost at planning times so far: ${number(event.cost)}.`,
    event.lower_bound !== null && `No sequence costs less than ${number(event.lower_bound)}.`,
    !event.feasible && "The hard rules are not met yet.",
  ].filter(Boolean).join(" ");
  byId("progress-chart").hidden = !known;
  if (!known) return;
  if (event.runtime < history.at(-1)?.runtime) history.length = 0; // A new attempt has begun.
  history.push({ ...event, seen: performance.now() });
}

// Events come only with news, so the lines are carried on to the present.
function drawHistory(history) {
  const last = history.at(-1);
  if (!last) return;
  const points = [...history, { ...last, runtime: last.runtime + (performance.now() - last.seen) / 1000 }];
  const line = (name, field, color, dash) => ({
    name, x: points.map((one) => one.runtime), y: points.map((one) => one[field]),
    mode: "lines", line: { color, dash, shape: "hv", width: 3 },
  });
  draw("progress-chart", [line("Best cost", "cost", BLUE, "solid"), line("Lower bound", "lower_bound", GREY, "dash")], {
    height: 300, xaxis: axis("Seconds", { rangemode: "tozero" }), yaxis: axis("Cost", { tickformat: ",.8~g" }),
  });
}

// Returns when the job has ended. A broken stream is opened again, so a restart of the service loses nothing.
export async function follow(job, signal) {
  const history = [];
  show({ status: job.status, cost: null }, history);
  const ticker = setInterval(drawHistory, 500, history);
  await listen(job, history, signal).finally(() => clearInterval(ticker));
}

async function listen(job, history, signal) {
  for (;;) {
    try {
      for await (const event of events(`v1/jobs/${job.id}/events`, signal)) {
        if (hasEnded(event)) return;
        show(event, history);
      }
    } catch (error) {
      if (signal.aborted || (error instanceof Refusal && error.status < 500)) throw error;
      byId("progress-text").textContent = "The service is away. The job is safe, and this page keeps trying.";
    }
    await pause(1);
  }
}
