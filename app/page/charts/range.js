// The simulated cost range, beside the baseline on the same draws.
import { number } from "../words.js";
import { BLUE, GREY, axis, chartBox, draw } from "./plot.js";

/** @param {Schemas["Simulation"]} real @param {string | false} baseline its name, if it is to be shown */
export function rangeChart(real, baseline) {
  const node = chartBox("range", "The simulated cost range, as described above");
  const rows = [
    ["Median day", real.cost_p50, "circle", BLUE],
    ["Expected", real.expected_cost, "diamond", BLUE],
    ["19 days in 20 stay under", real.cost_p95, "triangle-left", BLUE],
    ...(baseline ? [[`Expected with ${baseline}`, real.baseline_expected_cost, "square", GREY]] : []),
  ];
  const [y, x, symbol, color] = [0, 1, 2, 3].map((field) => rows.map((row) => row[field]));
  const trace = {
    x,
    y,
    mode: "markers+text",
    text: x.map(Number).map(number),
    textposition: "middle right",
    cliponaxis: false,
    marker: { symbol, color, size: 14 },
    hoverinfo: "skip",
  };
  draw(node, [trace], {
    height: 210,
    margin: { l: 10, r: 70, t: 6, b: 10 },
    shapes: [
      {
        type: "rect",
        layer: "below",
        x0: real.cost_p50,
        x1: real.cost_p95,
        y0: -0.4,
        y1: 2.4,
        fillcolor: "#cfe7f7",
        line: { width: 0 },
      },
    ],
    xaxis: axis("Cost", { fixedrange: true, tickformat: ",.8~g" }),
    yaxis: axis("", { range: [rows.length - 0.5, -0.5], fixedrange: true, showgrid: false }),
  });
  return node;
}
