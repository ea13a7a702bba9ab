// Whole lanes, squeezed to the width of the page.
import { byId, element } from "../dom.js";
import { swatches } from "./colours.js";

const [TICK, EMPTY] = ["#35485a", "#e9edf2"];
const [HEIGHT, MARK] = [18, 9]; // pixels
const MOST_IN_LEGEND = 40;
const shown = new Map();

// Any colour may be a paint's, so a violation is a shape: a triangle below the lane.
function paint(canvas, { units, text, colours, broken }, width) {
  const scale = devicePixelRatio;
  const [height, below] = [Math.round(HEIGHT * scale), broken.size ? Math.round(MARK * scale) : 0];
  Object.assign(canvas, { width, height: height + below });
  canvas.style.height = `${(height + below) / scale}px`;
  const pen = canvas.getContext("2d");
  const edge = (at) => Math.round((at * width) / units.length);
  const gap = width > 8 * units.length ? 1 : 0;
  pen.fillStyle = EMPTY;
  pen.fillRect(0, 0, width, height);
  units.forEach((unit, at) => {
    const mark = text(unit, at);
    if (!mark) return;
    pen.fillStyle = colours?.get(mark) ?? TICK;
    const inset = colours ? 0 : height * (mark === "○" ? 0.45 : 0.3);
    pen.fillRect(edge(at), inset, Math.max(1, edge(at + 1) - edge(at) - gap), height - 2 * inset);
  });
  pen.fillStyle = "#000";
  for (const at of broken.keys()) {
    pen.fill(new Path2D(`M${(edge(at) + edge(at + 1)) / 2} ${height}l${0.6 * below} ${below}h${-1.2 * below}z`));
  }
}

function paintAll(id) {
  const canvases = [...byId(id).querySelectorAll("canvas")];
  const width = Math.round(canvases[0]?.clientWidth * devicePixelRatio);
  if (width) canvases.forEach((canvas, at) => paint(canvas, shown.get(id)[at], width));
}

const resizing = new ResizeObserver((entries) => requestAnimationFrame(() => entries.forEach(({ target }) => paintAll(target.id))));

export function drawLanes(id, lanes) {
  if (!shown.has(id)) resizing.observe(byId(id));
  shown.set(id, lanes);
  byId(id).replaceChildren(...lanes.flatMap(({ label, broken }) => [
    element("span", { className: broken.size ? "lane-name broken" : "lane-name" }, label),
    element("canvas", { ariaHidden: "true" }),
  ]));
  paintAll(id);
}

export function showLegend(id, lanes) {
  const coloured = new Map(lanes.filter((lane) => lane.colours).map((lane) => [lane.feature, [...lane.colours]]));
  const fitting = [...coloured].filter(([, colours]) => colours.length <= MOST_IN_LEGEND);
  byId(id).replaceChildren(...fitting.map(([feature, colours]) => element(
    "li", {}, `${feature}: `, swatches(colours),
  )));
}
