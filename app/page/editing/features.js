// The features that a line has, and values for them as a planner types them.
import { shownValue } from "../plan/units.js";

// Each feature's values, by its name.
export function featuresOf({ models, orders = [] }) {
  const features = new Map();
  for (const [name, value] of [...models, ...orders].flatMap((one) => Object.entries(one.features ?? {}))) {
    features.set(name, (features.get(name) ?? new Set()).add(value));
  }
  const builtIn = {
    model: models.map((model) => model.name),
    order: [...models.flatMap((model) => model.orders ?? []), ...orders.map((order) => order.id)],
  };
  for (const [name, values] of Object.entries(builtIn)) {
    if (values.length && !features.has(name)) features.set(name, new Set(values));
  }
  return features;
}

// A value that the feature has keeps its type, so that the code 007 stays text and yes means true.
export function typedValue(text, known = new Set()) {
  const values = [...known];
  const same = values.find((value) => shownValue(value) === text);
  const flag = { yes: true, true: true, no: false, false: false }[text.toLowerCase()];
  const isNumeric = values.some((value) => typeof value === "number") && Number.isFinite(Number(text));
  return same ?? (typeof flag === "boolean" ? flag : isNumeric ? Number(text) : text);
}

// A planner types the plant's own time, so it takes the start's offset where no time zone says more.
export function typedPosition(text, { start_time: start, time_zone: zone }) {
  if (/^\d+$/.test(text)) return Number(text);
  const offset = !zone && /[T ]\d\d:[\d:]+$/.test(text) && start?.match(/:[\d.]+(Z|[+-][\d:]+)$/i)?.[1];
  return text + (offset || "");
}

export const picked = ({ feature, value = true }) =>
  (value === true || value === null ? feature : `${feature} = ${[value].flat().map(shownValue).join(" or ")}`);
