// A job's launch list, on the screen and on paper.
import { get } from "../api.js";
import { element, fill, folded, hint, scrolling, table, wideRow } from "../dom.js";
import { awaited } from "../messages.js";
import { fitToPaper } from "../paper.js";

/** @type {(desk: JobDesk) => Promise<Schemas["LaunchList"]>} */
const fetchList = ({ job, signal }) => get(`v1/jobs/${job.id}/launch-list`, {}, signal);

/** @param {JobDesk} desk */
export function launchList(desk) {
  const place = element("div", { id: "launch-list" });
  const node = Object.assign(folded("Launch list", place), { id: "launch-details" });
  const load = async () => {
    const { subtitle, header, rows } = await fetchList(desk);
    return [hint(subtitle), scrolling("Launch list", table(header, rows))];
  };
  node.addEventListener("toggle", () => fill(place, awaited(load())), { once: true });
  return node;
}

/** What is printed in place of the page. It is fetched in advance, since printing cannot wait. @param {JobDesk} desk */
export function paperList(desk) {
  const [paper, { signal }] = [element("div", { id: "paper", className: "sheet" }), desk];
  /** The title and the banner go in the table's head, which every page repeats. @param {Schemas["LaunchList"]} listed */
  function layOut({ title, subtitle, banner, header, rows }) {
    const sheet = fitToPaper(table(header, rows));
    const moved = desk.draft.moves.length > 0 && "This is the job's list, without the moves made by hand.";
    const banners = [banner, moved].flatMap((text) => (text ? [wideRow(header.length, "banner", text)] : []));
    sheet.tHead?.prepend(wideRow(header.length, "title", `${title} · ${subtitle}`), ...banners);
    fill(paper, sheet);
  }
  fetchList(desk).then((listed) => {
    addEventListener("beforeprint", () => layOut(listed), { signal });
    addEventListener("afterprint", () => fill(paper), { signal });
    paper.classList.add("ready");
  });
  return paper;
}
