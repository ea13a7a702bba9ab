// The simulated cost range, beside even spreading on the same draws.
import { number } from "./dom.js";
import { BLUE, GREY, axis, draw } from "./plot.js";

export function drawRange(real) {
  const ours = "This sequence";
  const point = (name, x, y, symbol, color, textposition) => ({
    name, x: [x], y: [y], mode: "markers+text", text: [number(x)], textposition, cliponaxis: false,
    marker: { symbol, color, size: 14, line: { color, width: 2 } }, hoverinfo: "name+x",
  });
  draw("range", [
    { x: [real.cost_p50, real.cost_p95], y: [ours, ours], mode: "lines", showlegend: false, hoverinfo: "skip", line: { color: "#b9dcf2", width: 14 } },
    point("Median", real.cost_p50, ours, "line-ns", BLUE, "bottom center"),
    point("Expected", real.expected_cost, ours, "diamond", BLUE, "top center"),
    point("19 days in 20 stay under", real.cost_p95, ours, "triangle-left", BLUE, "top center"),
    point("Expected with even spreading", real.baseline_expected_cost, "Even spreading", "square", GREY, "top center"),
  ], {
    height: 220,
    margin: { l: 10, r: 30, t: 30, b: 10 },
    xaxis: axis("Cost", { fixedrange: true, tickformat: ",.8~g" }),
    yaxis: axis("", { range: [1.6, -0.7], fixedrange: true, showgrid: false }),
  });
}
