// The first view: every saved line, and how it stands.
import { addressOf, lineAddress } from "../address.js";
import { json } from "../api.js";
import { byId, card, element, fill, keepingPlace, link } from "../dom.js";
import { keepFollowing } from "../following.js";
import { button, buttons } from "../forms.js";
import { demonstrate } from "./demonstration.js";
import { badge, reasons, standing } from "./standing.js";

const SECONDS = 10;
const SHORTCUTS = { week: "The week", orders: "Orders", events: "What happened", print: "Print", adherence: "Adherence" };

function entry(line) {
  return element(
    "section", { className: "card line-entry" },
    element("div", { className: "heading start" }, element("h2", {}, link(line.name, lineAddress(line.name))), badge(line)),
    standing(line),
    reasons(line),
    buttons(Object.entries(SHORTCUTS).map(([view, text]) => link(text, lineAddress(line.name, view), { ariaLabel: `${text}: ${line.name}` }))),
  );
}

const setUp = (className) => link("Set up a line", addressOf(["new"]), { className });

const firstVisit = () => [
  element("h1", { className: "lead" }, "One plan for the line, from the order list to the last launch"),
  element("p", { className: "lead" }, "Taktline puts your orders into the sequence that overloads operators least, keeps to the plant's rules, "
    + "and remembers what was launched."),
  element(
    "div", { className: "choices" },
    card("See it at work", element("p", {}, "A small car line with two shifts and a week of orders. It is planned and released in a few seconds."),
      buttons(button("Start the demonstration", demonstrate, { className: "primary" }))),
    card("Use your own line", element("p", {}, "Begin with a table of times, a routing or a time study. Add shifts and rules in a form."),
      buttons(setUp("button"))),
    card("Only try a file", element("p", {}, "Sequence one day from a spreadsheet or an example, without saving a line."),
      buttons(link("Try a file", addressOf(["try"]), { className: "button" }))),
  ),
  element(
    "section", { className: "card drawing" },
    element("img", { src: "page/station.svg", alt: "An operator's path through one station, for four units in turn" }),
    element(
      "div", {}, element("h2", {}, "Why the sequence matters"),
      element("p", {}, "An operator rides along with each unit. After two heavy units in a row the station ends before the work does, and a "
        + "helper must finish it. That is utility work. After light ones the operator waits, which is idle time."),
      element("p", {}, "A good sequence lets heavy and light units take turns, at every station at once."),
    ),
  ),
];

const overview = (lines) => [
  element("div", { className: "heading" }, element("h1", {}, "Lines"), buttons(button("Add a demonstration line", demonstrate), setUp("button"))),
  lines.toSorted((one, other) => Boolean(other.attention.length) - Boolean(one.attention.length)).map(entry),
];

export async function showLines(viewSignal) {
  let shown = null;
  async function refresh(signal) {
    const items = await json("page/overview", { signal });
    if (JSON.stringify(items) === shown || byId("view").querySelector("[aria-busy]")) return;
    shown = JSON.stringify(items);
    keepingPlace(byId("view"), () => fill(byId("view"), items.length ? overview(items) : firstVisit()));
  }
  await refresh(viewSignal);
  keepFollowing(SECONDS, refresh, viewSignal);
}
