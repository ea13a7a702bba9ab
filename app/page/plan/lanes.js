// The lanes under a sequence: one for the models, one for the gaps, one for each rule, and one for due dates and windows.
import { counted, shownValue } from "../words.js";
import { coloursFor } from "./colours.js";
import { valueOf } from "./units.js";

const MOST_LANES = 40;

// A rule that counts amounts also picks the units that have one.
function picks({ type, feature, value, by_amount: byAmount }) {
  const values = new Set([value ?? true].flat());
  const countsAmounts = (type === "supply" || byAmount) && (value ?? true) === true;
  const isPicked = (own) => values.has(own) || (countsAmounts && typeof own === "number" && own > 0);
  return (unit) => unit.model && isPicked(valueOf(unit, feature));
}

function byValue(feature, units, shown = (unit) => shownValue(valueOf(unit, feature))) {
  return { feature, text: (unit) => (unit.model ? shown(unit) : ""), colours: coloursFor(units.filter((unit) => unit.model).map(shown)) };
}

function laneOf(rule, units) {
  const hasValues = rule.type === "level" && rule.value == null && units.some((unit) => typeof valueOf(unit, rule.feature) !== "boolean");
  if (rule.type === "changeover" || hasValues) return byValue(rule.feature, units);
  const [first, second] = [picks(rule), rule.before && picks(rule.before)];
  return { text: (unit) => (first(unit) ? "●" : second?.(unit) ? "○" : "") };
}

// A lane gives each unit and its position a `text`, perhaps `colours` by text, and what is `broken` at each position from 0.
export function lanesOf(instance, result, units) {
  const found = Map.groupBy(result.violations, (violation) => (violation.type === "gaps" ? "gaps" : violation.rule));
  const brokenBy = (rule) => new Map((found.get(rule) ?? []).map((one) => [one.position - 1, one.message]));
  const rules = (instance.rules ?? []).map((rule, at) => rule.feature && {
    ...laneOf(rule, units), label: `${at + 1}. ${result.rules[at].message}`, broken: brokenBy(at),
  }).filter(Boolean);
  const shown = new Set(rules.toSorted((a, b) => Boolean(b.broken.size) - Boolean(a.broken.size)).slice(0, MOST_LANES));
  const isTimed = [...instance.models, ...instance.orders ?? []].some((one) => (one.due ?? one.earliest ?? one.latest) != null);
  const missed = brokenBy(null);
  return [
    { ...byValue("model", units, (unit) => unit.model), label: "Model", broken: new Map() },
    ...(result.gaps ? [{ text: (unit) => (unit.model ? "" : "○"), label: `${counted(result.gaps, "gap")}.`, broken: brokenBy("gaps") }] : []),
    ...rules.filter((lane) => shown.has(lane)),
    ...(isTimed ? [{ text: () => "", label: `Due dates and windows: ${missed.size ? `${missed.size} missed` : "met"}.`, broken: missed }] : []),
  ].map((lane) => ({ ...lane, units }));
}
