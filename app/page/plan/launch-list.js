// The launch list, on the screen and on paper.
import { json } from "../api.js";
import { byId, element, fillTable } from "../dom.js";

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
  const line = (text, className) => element("tr", { className }, element("td", { colSpan: list.header.length }, text));
  byId("paper").querySelector("thead").prepend(
    line(`${list.title} · ${list.subtitle}`, "title"),
    ...(list.banner ? [line(list.banner, "banner")] : []),
    ...(byId("moved-note").hidden ? [] : [line("This is the job's list, without the moves made by hand.", "banner")]),
  );
}

// It is fetched in advance, since printing cannot wait.
export async function loadLaunchList(path, signal) {
  list = path && await json(`${path}/launch-list`, { signal });
  showOnScreen();
}

byId("launch-details").ontoggle = showOnScreen;
byId("print").onclick = () => print();
window.onbeforeprint = layOutForPrint;
window.onafterprint = () => byId("paper").replaceChildren();
