// Utility work by station and position.
import { VERMILION, axis, chartBox, draw, escaped } from "./plot.js";

/** @param {Schemas["Schedule"]} schedule @param {(station: number) => void} onStation @param {Instance["time_unit"]} unit */
export function heatChart({ stations, units }, onStation, unit) {
  const node = chartBox("heat", "Utility work. The schedule has the same figures.", "group");
  const names = stations.map((station) => escaped(station.name));
  const trace = {
    type: "heatmap",
    x0: 1,
    y: names,
    z: stations.map((_, station) => units.map((one) => (one.model ? one.utility_time[station] : null))),
    hoverongaps: false,
    zmin: 0,
    colorscale: [
      [0, "#f3f5f8"],
      [1e-6, "#fde3c4"],
      [0.4, VERMILION],
      [1, "#3d1200"],
    ],
    colorbar: { thickness: 12, title: { text: unit ? `Time (${unit})` : "Time", side: "right" } },
    xgap: units.length <= 120 ? 1 : 0,
    ygap: stations.length <= 40 ? 1 : 0,
    hovertemplate: "%{y}, position %{x}<br>utility work %{z:.4~g}<extra></extra>",
  };
  draw(
    node,
    [trace],
    {
      height: Math.min(640, 110 + 26 * stations.length),
      xaxis: axis(units.every((one) => one.model) ? "Position" : "Position (a gap is blank)", {
        showgrid: false,
        ...(units.length <= 20 && { dtick: 1 }),
      }),
      yaxis: axis("", { type: "category", autorange: "reversed", showgrid: false }),
    },
    true,
  ).then((chart) => chart.on("plotly_click", ({ points: [point] }) => onStation(point.pointIndex[0])));
  return node;
}
