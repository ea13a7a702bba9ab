// A job while it runs.
import { events, pause, write } from "../api.js";
import { BLUE, GREY, axis, chartBox, draw } from "../charts/plot.js";
import { box, element } from "../dom.js";
import { button } from "../forms.js";
import { NoContact, Refusal } from "../refusals.js";
import { joined, number } from "../words.js";

/** @typedef {{status: string, cost: number | null, lower_bound?: number | null, feasible?: boolean, runtime: number}} Progress */
/** @typedef {Progress & {seen: number}} Point */

const QUEUED =
  "Other jobs may be ahead of it. At its very first start, a worker also needs up to a minute to get ready.";

/** @param {{status: string}} job */
export const hasEnded = ({ status }) => !["queued", "running"].includes(status);

/** @param {Progress} progress */
function describe({ status, cost, lower_bound: bound, feasible }) {
  if (cost === null) return status === "queued" ? QUEUED : "No sequence yet.";
  return joined([
    `Best cost at planning times so far: ${number(cost)}.`,
    bound != null && `No sequence costs less than ${number(bound)}.`,
    !feasible && "The hard rules are not met yet.",
  ]);
}

/** Events come only with news, so the lines are carried on to the present. @param {HTMLElement} chart @param {Point[]} history */
function drawHistory(chart, history) {
  const last = history.at(-1);
  if (!last || !chart.clientWidth) return;
  const points = [...history, { ...last, runtime: last.runtime + (performance.now() - last.seen) / 1000 }];
  /** @type {(name: string, figure: "cost" | "lower_bound", color: string, dash: string) => object} */
  const line = (name, figure, color, dash) => ({
    name,
    x: points.map((one) => one.runtime),
    y: points.map((one) => one[figure]),
    mode: "lines",
    line: { color, dash, shape: "hv", width: 3 },
  });
  const layout = {
    height: 300,
    xaxis: axis("Seconds", { rangemode: "tozero" }),
    yaxis: axis("Cost", { tickformat: ",.8~g" }),
  };
  draw(chart, [line("Best cost", "cost", BLUE, "solid"), line("Lower bound", "lower_bound", GREY, "dash")], layout);
}

/** Gives the `card`, and a promise that the job has `ended`. @param {Job} job @param {AbortSignal} signal */
export function progressCard(job, signal) {
  const [title, text] = [element("h2"), element("p", { id: "progress-text" })];
  const chart = chartBox("progress-chart", "Cost and lower bound against time");
  /** @type {Point[]} */
  const history = [];

  /** @param {Progress} progress */
  function show(progress) {
    title.textContent = progress.status === "queued" ? "Waiting for a worker" : "Searching";
    [text.textContent, chart.hidden] = [describe(progress), progress.cost === null];
    if (progress.runtime < (history.at(-1)?.runtime ?? 0)) history.length = 0; // A new attempt has begun.
    if (progress.cost !== null) history.push({ ...progress, seen: performance.now() });
  }

  // A broken stream is opened again, so a restart of the service loses nothing.
  async function listen() {
    for (; ; await pause(1)) {
      try {
        for await (const event of events(`v1/jobs/${job.id}/events`, signal)) {
          if (hasEnded(event)) return;
          show(event);
        }
      } catch (error) {
        if (!(error instanceof NoContact || (error instanceof Refusal && error.status >= 500))) throw error;
        text.textContent = "The service is away. The job is safe, and this page keeps trying.";
      }
    }
  }

  show({ status: job.status, cost: null, runtime: 0 });
  const ticker = setInterval(drawHistory, 500, chart, history);
  const stop = button("Stop and keep the best", () => write(`v1/jobs/${job.id}/cancel`), { id: "stop" });
  const card = element(
    "section",
    { className: "card", ariaLabel: "Progress" },
    box("heading", title, stop),
    text,
    chart,
  );
  return { card, ended: listen().finally(() => clearInterval(ticker)) };
}
