// Whole lanes, squeezed to the width of the page.
import { byId, element } from "../dom.js";
import { painted } from "./colours.js";

const [TICK, ALARM] = ["#35485a", "#d11a00"];
const MOST_IN_LEGEND = 40;
const shown = new Map();

function paint(canvas, { units, text, colours, broken }, [width, height]) {
  Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  const edge = (at) => Math.round((at * width) / units.length);
  const gap = width > 8 * units.length ? 1 : 0;
  units.forEach((unit, at) => {
    const mark = text(unit);
    if (!mark) return;
    pen.fillStyle = colours?.get(mark) ?? TICK;
    const inset = colours ? 0 : height * (mark === "○" ? 0.45 : 0.3);
    pen.fillRect(edge(at), inset, Math.max(1, edge(at + 1) - edge(at) - gap), height - 2 * inset);
  });
  // A white edge sets a violation off from a red paint.
  for (const [colour, reach] of [["#fff", 4], [ALARM, 2]]) {
    pen.fillStyle = colour;
    for (const at of broken.keys()) pen.fillRect((edge(at) + edge(at + 1)) / 2 - reach, 0, 2 * reach, height);
  }
}

function paintAll(id) {
  const canvases = [...byId(id).querySelectorAll("canvas")];
  const size = [canvases[0]?.clientWidth, 18].map((pixels) => Math.round(pixels * devicePixelRatio));
  if (size[0]) canvases.forEach((canvas, at) => paint(canvas, shown.get(id)[at], size));
}

const resizing = new ResizeObserver((entries) => entries.forEach(({ target }) => paintAll(target.id)));

export function drawLanes(id, lanes) {
  if (!shown.has(id)) resizing.observe(byId(id));
  shown.set(id, lanes);
  byId(id).replaceChildren(...lanes.flatMap(({ label, broken }) => [
    element("span", { className: broken.size ? "lane-name broken" : "lane-name", title: label }, label),
    element("canvas", { ariaHidden: "true" }),
  ]));
  paintAll(id);
}

export function showLegend(lanes) {
  const coloured = new Map(lanes.filter((lane) => lane.colours).map((lane) => [lane.feature, [...lane.colours]]));
  const fitting = [...coloured].filter(([, colours]) => colours.length <= MOST_IN_LEGEND);
  byId("legend").replaceChildren(...fitting.map(([feature, colours]) => element(
    "li", {}, `${feature}: `, ...colours.map(([value, colour]) => painted(element("bdi", { className: "swatch" }, value), colour)),
  )));
}
