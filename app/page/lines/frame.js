// What stands above every view of a saved line, and which views there are.
import { lineAddress } from "../address.js";
import { loadPlotly } from "../charts/plot.js";
import { box, element, link } from "../dom.js";
import { button, warningList } from "../forms.js";
import { Objection } from "../refusals.js";
import { setTitle } from "../words.js";
import { adherenceView } from "./adherence.js";
import { bookView } from "./book.js";
import { bufferView } from "./buffer.js";
import { eventsView } from "./events.js";
import { historyView } from "./history.js";
import { Line } from "./line.js";
import { orderView } from "./order.js";
import { hasParts, partsView } from "./parts.js";
import { planLine, plansView } from "./planning.js";
import { printView } from "./print.js";
import { screenView } from "./screen.js";
import { sequenceView } from "./sequence.js";
import { setupView } from "./setup.js";
import { badge, standing } from "./standing.js";
import { weekView } from "./week.js";

/** Each has a title, and a function from the open line to its elements. @type {Record<string, [string, (line: Line) => Child | Promise<Child>]>} */
const VIEWS = {
  week: ["Week", weekView],
  sequence: ["Sequence", sequenceView],
  orders: ["Orders", bookView],
  order: ["Order", orderView],
  events: ["What happened", eventsView],
  plans: ["Plans", plansView],
  parts: ["Parts", partsView],
  buffer: ["Buffer", bufferView],
  print: ["Print", printView],
  adherence: ["Adherence", adherenceView],
  history: ["History", historyView],
  setup: ["Set-up", setupView],
};

/** A brief one is for a job, which answers the reasons to plan again. @param {Line} line @param {string} current */
export function lineHead(line, current, { isBrief = false } = {}) {
  const planButton = () => {
    const { open_units: open, release, attention } = line.board.state;
    return (
      open > 0 &&
      button(release ? "Plan again" : "Plan", () => planLine(line), { className: attention.length ? "primary" : "" })
    );
  };
  const tabs = () => {
    const views = Object.keys(VIEWS).filter((view) => view !== "order" && (view !== "parts" || hasParts(line)));
    const chosen = current === "order" ? "orders" : current;
    const links = views.map((view) =>
      link(VIEWS[view][0], lineAddress(line.name, view), { ariaCurrent: view === chosen ? "page" : null }),
    );
    return element(
      "nav",
      { className: "tabs", ariaLabel: "Views of the line" },
      links,
      link("Screen", lineAddress(line.name, "screen")),
    );
  };
  const head = line.live(() => [
    box(
      "heading line-title",
      element("h1", {}, element("bdi", {}, line.name)),
      badge(line.board),
      standing(line.board),
      !isBrief && planButton(),
    ),
    tabs(),
    !isBrief && warningList(line.board.state.attention),
  ]);
  return Object.assign(head, { id: "line-head" });
}

/** @param {string} name @param {string} view @param {AbortSignal} signal */
export async function lineView(name, view, signal) {
  if (view === "screen") return screenView(name, signal);
  if (!Object.hasOwn(VIEWS, view)) throw new Objection("There is no such page.");
  if (view === "parts") loadPlotly(); // while the line is fetched
  const [[title, draw], line] = [VIEWS[view], await Line.open(name, signal)];
  setTitle(name, title);
  return [lineHead(line, view), element("div", { id: "line-view" }, await draw(line))];
}
