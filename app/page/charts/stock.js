// One part's stock while the released units are launched.
import { BLUE, VERMILION, axis, chartBox, draw } from "./plot.js";

/** @param {Schemas["Stock"]} stock */
export function stockChart({ name, times, parts, lowest, lowest_at: lowestAt }) {
  /** @param {string} moment */
  const onThePlantsClock = (moment) => moment.slice(0, 19);
  const node = chartBox("", `The stock of ${name} over time, as described above`);
  const hovertemplate = "%{x|%a %e %b %H:%M}: %{y:,.8~g}<extra></extra>";
  const traces = [
    {
      name: "In stock",
      x: times.map(onThePlantsClock),
      y: parts,
      mode: "lines",
      line: { color: BLUE, shape: "hv" },
      fill: "tozeroy",
      hovertemplate,
    },
    {
      name: "Lowest",
      x: [onThePlantsClock(lowestAt)],
      y: [lowest],
      mode: "markers",
      marker: { color: VERMILION, symbol: "triangle-up", size: 12 },
      cliponaxis: false,
      hovertemplate,
    },
  ];
  draw(node, traces, {
    height: 280,
    xaxis: axis("", { type: "date" }),
    yaxis: axis("Parts", { rangemode: "tozero", zeroline: true }),
  });
  return node;
}
