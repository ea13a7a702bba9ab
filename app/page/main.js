// Shows the view that the address names.
import { here } from "./address.js";
import { forgetKey, storedKey } from "./api.js";
import { isOnDesk, leaveDesk, showJob, showTab, showTrial } from "./desk/opening.js";
import { byId, fill } from "./dom.js";
import { showJobs } from "./jobs.js";
import { showLine } from "./lines/frame.js";
import { showLines } from "./lines/home.js";
import { showNewLine } from "./lines/setup.js";
import { enterView, reporting } from "./messages.js";
import { useZone } from "./words.js";

let current = new AbortController();

// Whatever was shown, or was still loading, belongs to the view before.
function startOver(section) {
  current.abort();
  current = new AbortController();
  leaveDesk();
  useZone(null);
  for (const id of ["line-head", "view", "away"]) fill(byId(id));
  [document.body.className, document.title] = ["", "Taktline"];
  for (const link of document.querySelectorAll("[data-section]")) link.ariaCurrent = link.dataset.section === section ? "page" : null;
  scrollTo(0, 0);
  return current.signal;
}

function route() {
  const { parts: [section = "lines", name, view], query } = here();
  enterView();
  if (section === "jobs" && isOnDesk(name)) return showTab(view);
  const signal = startOver(section);
  if (section === "lines") return name ? showLine(name, view ?? "week", signal) : showLines(signal);
  if (section === "jobs") return name ? showJob(name, signal) : showJobs(signal);
  if (section === "try") return showTrial(signal);
  if (section === "new") return showNewLine(query.job, signal);
  throw new Error("There is no such page.");
}

byId("forget-key").hidden = !storedKey();
byId("forget-key").onclick = () => {
  forgetKey();
  location.reload();
};
window.onhashchange = reporting(route);
window.onhashchange();
