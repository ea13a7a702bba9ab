// One operator's path through the station, unit by unit.
import { GAP, number } from "../words.js";
import { BLUE, GREY, ORANGE, VERMILION, axis, draw, escaped } from "./plot.js";

const [UNITS_IN_VIEW, MOST_GAPS] = [64, 300];

/** @typedef {{[style: string]: unknown, x: (number | null)[], y: (number | null)[], text: string[], marker?: {size: number[]}}} Path */

/**
 * @param {HTMLElement} node
 * @param {Schemas["Schedule"]} schedule
 * @param {number} station
 * @param {number} speed the length travelled for each unit of utility or idle time, which a team shares
 */
export function drawMovement(node, schedule, station, speed) {
  const { units } = schedule;
  const { length } = schedule.stations[station];
  /** @type {(name: string, style: object) => Path} */
  const path = (name, style) => ({ name, x: [], y: [], text: [], hoverinfo: "text", mode: "lines", ...style });
  const walk = path("Walking back", { line: { color: GREY, width: 1 }, hoverinfo: "skip" });
  const work = path("Working", { line: { color: BLUE, width: 5 } });
  /** @type {(color: string, symbol: string, dash: string) => object} */
  const marked = (color, symbol, dash) => ({
    mode: "lines+markers",
    line: { color, width: 3, dash },
    marker: { color, symbol, size: [], line: { width: 0 }, opacity: 1 },
  });
  const utility = path("Utility work", marked(VERMILION, "triangle-up", "solid"));
  const idle = path("Idle", marked(ORANGE, "circle", "dot"));
  /** @type {(trace: Path, x: number[], y: number[], text: string) => void} */
  const add = (trace, x, y, text) => {
    trace.x.push(...x, null);
    trace.y.push(...y, null);
    trace.text.push(text, text, "");
    trace.marker?.size.push(0, 10, 0);
  };
  units.forEach((unit, index) => {
    const [at, end] = [unit.position, unit.end_position[station]];
    const [over, wait] = [unit.utility_time[station], unit.idle_time[station]];
    const name = `${at}: ${escaped(unit.model ?? GAP)}${unit.order ? `, ${escaped(unit.order)}` : ""}`;
    add(work, [at, at], [unit.start_position[station], end], name);
    if (over > 0) add(utility, [at, at], [end, end + over * speed], `${name}<br>utility work ${number(over)}`);
    if (wait > 0) add(idle, [at + 0.5, at + 0.5], [0, -wait * speed], `${name}<br>then idle for ${number(wait)}`);
    if (index + 1 < units.length) add(walk, [at, at + 1], [end, units[index + 1].start_position[station]], "");
  });
  /** @param {{position: number}} unit */
  const gap = ({ position }) => ({
    x: position,
    y: 0.85,
    yref: "paper",
    text: GAP,
    textangle: -90,
    showarrow: false,
    font: { color: GREY },
  });
  /** @param {number} y */
  const border = (y) => ({
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: y,
    y1: y,
    line: { width: 1.5, dash: "dash" },
  });
  const long = units.length > UNITS_IN_VIEW;
  draw(node, [walk, work, utility, idle], {
    height: long ? 430 : 350,
    annotations: units
      .filter((unit) => !unit.model)
      .slice(0, MOST_GAPS)
      .map(gap),
    shapes: [border(0), border(length)],
    margin: { l: 10, r: 10, t: 30, b: 40 },
    xaxis: axis(long ? "Unit (drag the bar to see the others)" : "Unit", {
      range: [0.3, Math.min(units.length, UNITS_IN_VIEW) + 0.9],
      showgrid: false,
      ...(units.length <= 20 && { dtick: 1 }),
      rangeslider: { visible: long, thickness: 0.1, range: [0.3, units.length + 0.9], autorange: false },
    }),
    yaxis: axis(`Position in the station (0 to ${number(length)})`),
  });
}
