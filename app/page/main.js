// The frame of the page, and the view that the address names.
import { here } from "./address.js";
import { keyButton, keyForm, nameField } from "./access.js";
import { trialView } from "./desk/trial.js";
import { element, fill, link } from "./dom.js";
import { jobView } from "./job/job.js";
import { jobsView } from "./jobs.js";
import { resumeDemonstration } from "./lines/demonstration.js";
import { lineView } from "./lines/frame.js";
import { linesView } from "./lines/home.js";
import { newLineView } from "./lines/setup.js";
import { enterView, messages, reporting, showError } from "./messages.js";
import { Objection } from "./refusals.js";
import { useZone } from "./words.js";

const view = element("div", { id: "view" });
const sections = new Map([
  ["lines", link("Lines", "#/")],
  ["try", link("Try a file", "#/try")],
  ["jobs", link("Jobs", "#/jobs")],
]);
let current = new AbortController();

/** @type {(signal: AbortSignal) => Child | Promise<Child>} */
function addressed(signal) {
  const { parts, query } = here();
  const [section = "lines", name, part] = parts;
  for (const [own, anchor] of sections) anchor.ariaCurrent = own === section ? "page" : null;
  if (section === "lines") return name ? lineView(name, part ?? "week", signal) : linesView(signal);
  if (section === "jobs") return name ? jobView(name, signal) : jobsView(signal);
  if (section === "try") return trialView(signal);
  if (section === "new") return newLineView(query.job, signal);
  throw new Objection("There is no such page.");
}

const route = reporting(async () => {
  // Whatever was shown, or was still loading, belongs to the view before.
  current.abort();
  const { signal } = (current = new AbortController());
  const followed = view.contains(document.activeElement) && document.activeElement?.getAttribute("href");
  [document.body.className, document.title] = ["", "Taktline"];
  useZone(null);
  enterView();
  fill(view);
  scrollTo(0, 0);
  const parts = await addressed(signal);
  if (signal.aborted) return;
  fill(view, parts);
  [...view.querySelectorAll("a")].find((one) => one.getAttribute("href") === followed)?.focus({ preventScroll: true });
});

const brand = link([element("img", { src: "page/icon.svg", alt: "", width: 24, height: 24 }), "Taktline"], "#/", {
  className: "brand",
});
document.body.append(
  element(
    "header",
    {},
    brand,
    element("nav", { ariaLabel: "Main" }, [...sections.values()], link("API", "docs")),
    keyButton,
    nameField(),
  ),
  element("main", {}, messages, keyForm, view),
);
addEventListener("hashchange", route);
route();
resumeDemonstration().catch(showError);
