// What all charts share.
import { element } from "../dom.js";

// Okabe and Ito's colours, which stay apart for colour-blind readers. No chart relies on colour alone.
export const [BLUE, ORANGE, VERMILION, GREY] = ["#0072b2", "#e69f00", "#d55e00", "#5b6670"];

// It is megabytes, so it is loaded for the first chart.
let loading = null;

function loadPlotly() {
  loading ??= new Promise((onload, reject) => {
    const onerror = () => {
      loading = null;
      reject(new Error("The charts could not be loaded. Try again."));
    };
    document.head.append(element("script", { src: "vendor/plotly.js", onload, onerror }));
  });
  return loading;
}

// Plotly reads tags and %{…} templates in any text that it is given.
export const escaped = (text) => String(text).replace(/[&<>%]/g, (char) => `&#${char.charCodeAt(0)};`);

export const axis = (title, more = {}) => ({
  title: { text: title }, automargin: true, zeroline: false, gridcolor: "#e8ecf0", ...more,
});

export async function draw(id, traces, layout, tools = false) {
  await loadPlotly();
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
