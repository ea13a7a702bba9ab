// The launch list, on the screen and on paper.
import { json } from "../api.js";
import { byId, fillTable, wideRow } from "../dom.js";

let list = null;

function showOnScreen() {
  const isShown = list && byId("launch-details").open;
  fillTable("launch-list", isShown ? list.header : [], isShown ? list.rows : []);
}

// The title and the banner go in the table's head, which every page repeats.
function layOutForPrint() {
  document.body.classList.toggle("prints-list", Boolean(list));
  if (!list) return;
  fillTable("paper", list.header, list.rows);
  const line = (text, className) => wideRow(list.header.length, className, text);
  byId("paper").querySelector("thead").prepend(
    line(`${list.title} · ${list.subtitle}`, "title"),
    ...(list.banner ? [line(list.banner, "banner")] : []),
    ...(list.isOfLine ? [line("This is one job's list. The line's Print view has the plan that holds.", "banner")] : []),
    ...(byId("moved-note").hidden ? [] : [line("This is the job's list, without the moves made by hand.", "banner")]),
  );
}

// It is fetched in advance, since printing cannot wait.
export async function loadLaunchList(job, signal) {
  list = job && { ...await json(`v1/jobs/${job.id}/launch-list`, { signal }), isOfLine: Boolean(job.line) };
  showOnScreen();
}

byId("launch-details").ontoggle = showOnScreen;
byId("print").onclick = () => print();
window.onbeforeprint = layOutForPrint;
window.onafterprint = () => byId("paper").replaceChildren();
