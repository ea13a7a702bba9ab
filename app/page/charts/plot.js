// What all charts share.

// Okabe and Ito's colours, which stay apart for colour-blind readers. No chart relies on colour alone.
export const [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, YELLOW, GREY] = [
  "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#5b6670",
];
export const PALETTE = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, YELLOW, GREY];

// Plotly reads tags and %{…} templates in any text that it is given.
export const escaped = (text) => String(text).replace(/[&<>%]/g, (char) => `&#${char.charCodeAt(0)};`);

export const axis = (title, more = {}) => ({
  title: { text: title }, automargin: true, zeroline: false, gridcolor: "#e8ecf0", ...more,
});

export function draw(id, traces, layout, tools = false) {
  return Plotly.react(
    id,
    traces,
    {
      font: { family: "system-ui, sans-serif", size: 13, color: "#1b2733" },
      margin: { l: 10, r: 10, t: 30, b: 10 },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      ...layout,
    },
    {
      responsive: true,
      displaylogo: false,
      displayModeBar: tools && "hover",
      modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]],
    },
  );
}
