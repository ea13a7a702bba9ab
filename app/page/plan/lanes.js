// Whole lanes under a sequence, squeezed to the width of the page.
import { box, element, list } from "../dom.js";
import { coloursFor, swatches } from "./colours.js";

const [TICK, EMPTY] = ["#35485a", "#e9edf2"];
const [HEIGHT, MARK] = [18, 9]; // pixels
const MOST_IN_LEGEND = 40;

/** Lanes of one feature share their colours. @param {Lane[]} lanes @returns {Lane[]} */
export function coloured(lanes) {
  const marks = Map.groupBy(lanes, (lane) => lane.feature);
  const colours = new Map(
    [...marks].map(([feature, own]) => [feature, coloursFor(own.flatMap((lane) => lane.marks).filter(Boolean))]),
  );
  return lanes.map((lane) => (lane.feature === null ? lane : { ...lane, colours: colours.get(lane.feature) }));
}

/** Any colour may be a paint's, so a violation is a shape: a triangle below the lane. @param {HTMLCanvasElement} canvas @param {Lane} lane */
function paint(canvas, { marks, colours, broken }) {
  const [scale, places] = [devicePixelRatio, Object.keys(broken).map(Number)];
  const [width, height, below] = [canvas.clientWidth, HEIGHT, places.length ? MARK : 0].map((size) =>
    Math.round(size * scale),
  );
  const pen = width ? Object.assign(canvas, { width, height: height + below }).getContext("2d") : null;
  if (!pen) return;
  /** @param {number} at */
  const edge = (at) => Math.round((at * width) / marks.length);
  const gap = width > 8 * marks.length ? 1 : 0;
  pen.fillStyle = EMPTY;
  pen.fillRect(0, 0, width, height);
  marks.forEach((mark, at) => {
    if (!mark) return;
    pen.fillStyle = colours?.get(mark) ?? TICK;
    const inset = colours ? 0 : height * (mark === "○" ? 0.45 : 0.3);
    pen.fillRect(edge(at), inset, Math.max(1, edge(at + 1) - edge(at) - gap), height - 2 * inset);
  });
  pen.fillStyle = "#000";
  for (const at of places)
    pen.fill(new Path2D(`M${(edge(at) + edge(at + 1)) / 2} ${height}l${0.6 * below} ${below}h${-1.2 * below}z`));
}

/** @param {Lane[]} lanes */
export function laneBars(lanes) {
  return box(
    "lanes",
    lanes.map((lane) => {
      const [canvas, isBroken] = [element("canvas", { ariaHidden: "true" }), Object.keys(lane.broken).length > 0];
      canvas.style.height = `${HEIGHT + (isBroken ? MARK : 0)}px`;
      new ResizeObserver(() => paint(canvas, lane)).observe(canvas);
      return [element("span", { className: isBroken ? "lane-name broken" : "lane-name" }, lane.label), canvas];
    }),
  );
}

/** @param {Lane[]} lanes */
export function legendOf(lanes) {
  const byFeature = new Map(
    lanes.flatMap(({ feature, colours }) => (colours && colours.size <= MOST_IN_LEGEND ? [[feature, colours]] : [])),
  );
  return list(
    [...byFeature].map(([feature, colours]) => [`${feature}: `, swatches(colours)]),
    { id: "legend", className: "legend" },
  );
}
