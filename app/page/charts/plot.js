// What all charts share.
import { element } from "../dom.js";
import { Objection } from "../refusals.js";

// Okabe and Ito's colours, which stay apart for colour-blind readers. No chart relies on colour alone.
export const [BLUE, ORANGE, VERMILION, GREY] = ["#0072b2", "#e69f00", "#d55e00", "#5b6670"];

/** It is megabytes, so it is loaded for the first chart. @type {Promise<unknown> | null} */
let loading = null;

export function loadPlotly() {
  loading ??= new Promise((onload, reject) => {
    const onerror = () => {
      loading = null;
      reject(new Objection("The charts could not be loaded. Try again."));
    };
    document.head.append(element("script", { src: "vendor/plotly.js", onload, onerror }));
  });
  return loading;
}

/** A chart needs its width, which it has only once its view is shown. @param {HTMLElement} node */
const laidOut = (node) =>
  node.clientWidth ||
  new Promise((resolve) => {
    const observer = new ResizeObserver(() => node.clientWidth && resolve(observer.disconnect()));
    observer.observe(node);
  });

/** Plotly reads tags and %{…} templates in any text that it is given. @param {string} text */
export const escaped = (text) => text.replace(/[&<>%]/g, (char) => `&#${char.charCodeAt(0)};`);

/** @param {string} title */
export const axis = (title, more = {}) => ({
  title: { text: title },
  automargin: true,
  zeroline: false,
  gridcolor: "#e8ecf0",
  ...more,
});

/** @param {string} id @param {string} ariaLabel */
export const chartBox = (id, ariaLabel, role = "img") => element("div", { id, className: "chart", role, ariaLabel });

/** @param {HTMLElement} node @param {object[]} traces @param {object} layout */
export async function draw(node, traces, layout, hasTools = false) {
  await Promise.all([loadPlotly(), laidOut(node)]);
  const usual = {
    font: { family: "system-ui, sans-serif", size: 13, color: "#1b2733" },
    margin: { l: 10, r: 10, t: 30, b: 10 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  };
  const tools = { displayModeBar: hasTools && "hover", modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]] };
  return Plotly.react(node, traces, { ...usual, ...layout }, { responsive: true, displaylogo: false, ...tools });
}
