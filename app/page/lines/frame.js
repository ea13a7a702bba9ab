// What stands above every view of a saved line, and which views there are.
import { lineAddress } from "../address.js";
import { byId, element, fill, link } from "../dom.js";
import { button } from "../forms.js";
import { adherenceView } from "./adherence.js";
import { bookView } from "./book.js";
import { eventsView } from "./events.js";
import { openLine } from "./line.js";
import { planLine, plansView } from "./planning.js";
import { printView } from "./print.js";
import { showScreen } from "./screen.js";
import { sequenceView } from "./sequence.js";
import { setupView } from "./setup.js";
import { badge, reasons, standing } from "./standing.js";
import { weekView } from "./week.js";

// Each has a title, and a function from the open line to its elements.
const VIEWS = new Map([
  ["week", ["Week", weekView]],
  ["sequence", ["Sequence", sequenceView]],
  ["orders", ["Orders", bookView]],
  ["events", ["What happened", eventsView]],
  ["plans", ["Plans", plansView]],
  ["print", ["Print", printView]],
  ["adherence", ["Adherence", adherenceView]],
  ["setup", ["Set-up", setupView]],
  ["screen", ["Screen"]],
]);

// A brief one is for a job, which answers the reasons to plan again.
export function showHead(line, current, { isBrief = false } = {}) {
  const planButton = ({ open_units: open, release, attention }) => open > 0
    && button(release ? "Plan again" : "Plan", () => planLine(line), { className: attention.length ? "primary" : "", ariaLabel: release ? "Plan again" : "Plan" });
  const links = [...VIEWS].map(([view, [title]]) => link(title, lineAddress(line.name, view), { ariaCurrent: view === current ? "page" : null }));
  fill(
    byId("line-head"),
    line.live((board) => element(
      "div", { className: "heading line-title" }, element("h1", {}, element("bdi", {}, line.name)), badge(board), standing(board), !isBrief && planButton(board),
    )),
    element("nav", { className: "tabs", ariaLabel: "Views of the line" }, links),
    !isBrief && line.live(reasons),
  );
  document.title = `${line.name} · ${VIEWS.get(current)[0]} · Taktline`;
}

export async function showLine(name, view, signal) {
  if (!VIEWS.has(view)) throw new Error("There is no such page.");
  if (view === "screen") return showScreen(name, signal);
  const line = await openLine(name, signal);
  showHead(line, view);
  const parts = await VIEWS.get(view)[1](line);
  signal.throwIfAborted();
  return fill(byId("view"), parts);
}
