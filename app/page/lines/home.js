// The first view: every saved line, and how it stands.
import { addressOf, lineAddress } from "../address.js";
import { get, pause } from "../api.js";
import { box, card, element, link, refill } from "../dom.js";
import { keepFollowing } from "../following.js";
import { button, buttons, warningList } from "../forms.js";
import { demonstrate } from "./demonstration.js";
import { badge, standing } from "./standing.js";

const SHORTCUTS = {
  week: "The week",
  orders: "Orders",
  events: "What happened",
  print: "Print",
  adherence: "Adherence",
};

/** @param {Standing} line */
function entry(line) {
  const { name, attention } = line.state;
  return element(
    "section",
    { className: "card line-entry" },
    box("heading start", element("h2", {}, link(name, lineAddress(name))), badge(line)),
    standing(line),
    warningList(attention),
    buttons(
      Object.entries(SHORTCUTS).map(([view, text]) =>
        link(text, lineAddress(name, view), { ariaLabel: `${text}: ${name}` }),
      ),
    ),
  );
}

const setUp = () => link("Set up a line", addressOf(["new"]), { className: "button" });

const demonstrations = (className = "") => [
  button("Show a car line", () => demonstrate("car"), { className }),
  button("Show an appliance line", () => demonstrate("appliance")),
];

/** @param {string} text */
const paragraph = (text) => element("p", {}, text);

const firstVisit = () => [
  element("h1", { className: "lead" }, "One plan for the line, from the order list to the last launch"),
  element(
    "p",
    { className: "lead" },
    "Taktline puts your orders into the sequence that overloads operators least, keeps to the plant's rules, ",
    "and remembers what was launched.",
  ),
  box(
    "choices",
    card(
      "See it at work",
      paragraph(
        "A week of single cars with options, or of fridges with changeovers and deliveries. It is planned and released for you.",
      ),
      buttons(demonstrations("primary")),
    ),
    card(
      "Use your own line",
      paragraph("Begin with a table of times, a routing or a time study. Add shifts and rules in a form."),
      buttons(setUp()),
    ),
    card(
      "Only try a file",
      paragraph("Sequence one day from a spreadsheet or an example, without saving a line."),
      buttons(link("Try a file", addressOf(["try"]), { className: "button" })),
    ),
  ),
  element(
    "section",
    { className: "card drawing" },
    element("img", { src: "page/station.svg", alt: "An operator's path through one station, for four units in turn" }),
    element(
      "div",
      {},
      element("h2", {}, "Why the sequence matters"),
      paragraph(
        "An operator rides along with each unit. After two heavy units in a row the station ends before the work does, and a " +
          "helper must finish it. That is utility work. After light ones the operator waits, which is idle time.",
      ),
      paragraph("A good sequence lets heavy and light units take turns, at every station at once."),
    ),
  ),
];

/** @param {Standing[]} lines */
const overview = (lines) => [
  box("heading", element("h1", {}, "Lines"), buttons(demonstrations(), setUp())),
  lines
    .toSorted((one, other) => Math.sign(other.state.attention.length) - Math.sign(one.state.attention.length))
    .map(entry),
];

/** @param {AbortSignal} signal */
export async function linesView(signal) {
  const node = element("div");
  let known = "";
  /** @param {AbortSignal} limit */
  async function refresh(limit) {
    /** @type {Schemas["Overview"] | null} */
    const found = await get("page/overview", { known }, limit);
    if (!found || node.querySelector("[aria-busy]")) return;
    refill(node, found.lines.length ? overview(found.lines) : firstVisit());
    known = found.tag;
  }
  await refresh(signal);
  keepFollowing((limit) => pause(1).then(() => refresh(limit)), signal);
  return node;
}
