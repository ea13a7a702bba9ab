// The features that a line has, and values for them as a planner types them.
import { input, suggesting } from "../forms.js";
import { counted, shownValue } from "../words.js";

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

// A value that the feature has keeps its spelling and its type, so that the code 007 stays text and yes means true.
export function typedValue(text, known = new Set()) {
  const values = [...known];
  const same = values.find((value) => shownValue(value) === text) ?? values.find((value) => shownValue(value).toLowerCase() === text.toLowerCase());
  const flag = { yes: true, true: true, no: false, false: false }[text.toLowerCase()];
  const isNumeric = values.some((value) => typeof value === "number") && Number.isFinite(Number(text));
  if (same !== undefined) return same;
  if (typeof flag === "boolean") return flag;
  return isNumeric ? Number(text) : text;
}

// A planner types the plant's own time, so it takes the start's offset where no time zone says more.
export function typedPosition(text, { start_time: start, time_zone: zone }) {
  if (/^\d+$/.test(text)) return Number(text);
  const offset = !zone && /[T ]\d\d:[\d:]+$/.test(text) && start?.match(/:[\d.]+(Z|[+-][\d:]+)$/i)?.[1];
  return text + (offset || "");
}

export const picked = ({ feature, value = true }) =>
  (value === true || value === null ? feature : `${feature} = ${[value].flat().map(shownValue).join(" or ")}`);

// Those besides `model` and `order`, with the ones that rules read first.
export function optionsOf(instance) {
  const read = new Set([...instance.rules ?? [], ...instance.extra_times ?? []].map((one) => one.feature));
  const own = [...featuresOf(instance)].filter(([name]) => !["model", "order"].includes(name));
  return new Map(own.sort(([one], [other]) => read.has(other) - read.has(one)));
}

// An input for one value or several. An empty one gives undefined, and one that was not touched gives what it was given.
export function valuesControl(value, known) {
  const text = value == null ? "" : [value].flat().map(shownValue).join("; ");
  const control = input({ value: text, placeholder: "yes, or as in red; blue" });
  const read = () => {
    if (control.value === text) return value ?? undefined;
    const values = control.value.split(";").map((one) => one.trim()).filter(Boolean).map((one) => typedValue(one, known()));
    return values.length > 1 ? values : values[0];
  };
  return { nodes: suggesting(control, () => [...known() ?? []].map(shownValue)), control, read };
}

// A time keeps its offset, which need not be that of the launches.
const place = (position) => (typeof position === "number" ? `position ${position}` : position.replace("T", " "));

// The features and dates of a model or an order.
export const extras = (owner) => [
  ...Object.entries(owner.features ?? {}).filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name}: ${value}`)),
  owner.earliest && `from ${place(owner.earliest)}`,
  owner.latest && `by ${place(owner.latest)}`,
  owner.due != null && `due ${place(owner.due)}`,
  owner.orders && counted(owner.orders.length, "order id"),
].filter(Boolean).join(", ");
