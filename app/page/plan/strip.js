// The sequence as coloured cells, in rows. Each cell also carries its number in the legend.
import { byId, clockTime, element } from "../dom.js";
import { BLUE, GREY, PALETTE, draw, escaped } from "../charts/plot.js";

const MOST_NUMBERED = 2000;
const MOST_IN_LEGEND = 64;

export function drawStrip(result, labelOf) {
  const labels = result.sequence.map((_, at) => labelOf(at));
  const kinds = [...new Set(labels)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const rank = new Map(kinds.map((kind, index) => [kind, index]));
  const numbered = labels.length <= MOST_NUMBERED;
  const fitting = Math.max(10, 10 * Math.floor((byId("strip").clientWidth - 50) / 240));
  const width = Math.min(labels.length, numbered ? fitting : 200);
  const rows = (cell) => Array.from({ length: Math.ceil(labels.length / width) }, (_, row) =>
    Array.from({ length: width }, (_, column) => (row * width + column < labels.length ? cell(row * width + column) : null)));
  const describe = (at) => [`Position ${at + 1}`, result.sequence[at], labels[at], result.orders?.[at], result.launch_at && clockTime(result.launch_at[at])];
  const z = rows((at) => rank.get(labels[at]) % PALETTE.length);
  const trace = {
    type: "heatmap",
    z,
    x0: 1,
    y: z.map((_, row) => String(row * width + 1)),
    zmin: -0.5,
    zmax: PALETTE.length - 0.5,
    colorscale: PALETTE.flatMap((colour, at) => [[at / PALETTE.length, colour], [(at + 1) / PALETTE.length, colour]]),
    showscale: false,
    hoverongaps: false,
    customdata: rows((at) => [...new Set(describe(at))].filter(Boolean).map(escaped).join("<br>")),
    hovertemplate: "%{customdata}<extra></extra>",
    ...(numbered && {
      xgap: 2,
      ygap: 3,
      text: rows((at) => rank.get(labels[at]) + 1).map((row) => row.map((text) => String(text ?? ""))),
      texttemplate: "%{text}",
      textfont: { size: 11 },
    }),
  };
  draw("strip", [trace], {
    height: 12 + z.length * (z.length === 1 ? 44 : numbered ? 23 : 6),
    margin: { l: 44, r: 0, t: 6, b: 6 },
    xaxis: { visible: false, fixedrange: true },
    yaxis: { type: "category", autorange: "reversed", showgrid: false, fixedrange: true, ticks: "", ticksuffix: " " },
  });
  byId("legend").replaceChildren(...kinds.slice(0, MOST_IN_LEGEND).map((kind, index) => {
    const swatch = element("span", { className: "swatch" }, index + 1);
    const colour = PALETTE[index % PALETTE.length];
    Object.assign(swatch.style, { background: colour, color: [BLUE, GREY].includes(colour) ? "#fff" : "#000" });
    return element("li", {}, swatch, element("bdi", {}, kind));
  }));
  if (kinds.length > MOST_IN_LEGEND) byId("legend").append(element("li", {}, `and ${kinds.length - MOST_IN_LEGEND} more`));
}
