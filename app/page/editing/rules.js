// A line's rules and option times in words, with ways to change the rules.
import { element, fill, linkButton } from "../dom.js";
import { button, buttons } from "../forms.js";
import { reporting } from "../messages.js";
import { capitalised, counted, number, shownValue, timeIn, unitsAndGaps } from "../words.js";
import { picked } from "./features.js";
import { ruleForm } from "./rule-form.js";

const PLAIN = { min_run: "shortest run", max_run: "longest run", first: "from", last: "up to" };

function describeField(name, value) {
  if (name === "pairs") return counted(value.length, "pair");
  if (name === "deliveries") return counted(value.length, "delivery", "deliveries");
  if (name === "by_amount") return value && "by amount";
  return `${PLAIN[name] ?? name.replace("_", " ")} ${typeof value === "object" ? picked(value) : shownValue(value)}`;
}

// From whatever fields the rule has, so that a new kind needs nothing here.
export function describeRule({ name, type, feature, value, penalty, at_least, at_most, units_before, picked_before, used_before, excused, ...others }) {
  if (name) return `${name}: ${describeRule({ type, feature, value, penalty, at_least, at_most, ...others })}`;
  if (others.plan) return `Stay near a plan of ${unitsAndGaps(others.plan)}, at a cost of ${number(others.cost ?? 1)} a place`;
  const list = (fields) => Object.entries(fields).filter(([, one]) => one != null).map(([name, one]) => describeField(name, one)).filter(Boolean);
  const [limits, rest, what] = [list({ at_least, at_most }), list(others), picked({ feature, value })];
  const text = capitalised(limits.length ? `${[limits.join(" and "), rest.join(", ")].filter(Boolean).join(" ")} with ${what}`
    : [`${type} of ${what}`, rest.join(", ")].filter(Boolean).join(": "));
  if (penalty != null) return `${text} (penalty ${number(penalty)})`;
  const forbids = others.pairs?.some((pair) => (pair.cost ?? pair.gaps ?? pair.time) == null);
  const canBreak = limits.length || forbids || type === "supply" || Object.keys(others).some((name) => !["cost", "gaps", "time", "pairs"].includes(name));
  return canBreak ? `${text} (hard)` : text;
}

export function describeExtra(extra, instance) {
  const added = extra.mean.flatMap((mean, at) => (mean ? [`${timeIn(instance)(mean)} at ${instance.stations[at].name}`] : []));
  return `Extra time for ${picked(extra)}: ${added.join(", ") || "none"}`;
}

// `change(old, rule)` lacks `old` for a new rule, and `rule` for a removal. `remark` may give a note on a rule.
// Gives the `node`, and a function to `show` the rules that `line()` then has. An open form stays as it is.
export function rulesEditor(line, change, remark = () => null) {
  const [list, place] = [element("ol", { id: "rules" }), element("div")];
  const add = button("Add a rule", () => edit(null), { id: "add-rule" });
  const close = () => {
    fill(place);
    add.hidden = false;
    if (document.activeElement === document.body) add.focus(); // Unless the planner has gone on elsewhere meanwhile.
  };
  async function edit(old) {
    fill(place, await ruleForm(old ?? { type: "spacing" }, line(), (rule) => change(old, rule), close));
    add.hidden = true;
    place.querySelector("select").focus();
  }
  const show = () => fill(list, (line().rules ?? []).map((rule, at) => element(
    "li", {}, describeRule(rule),
    linkButton("Edit", `Edit rule ${at + 1}`, reporting(() => edit(rule))),
    linkButton("Remove", `Remove rule ${at + 1}`, reporting(() => change(rule, null))),
    element("small", {}, remark(rule)),
  )));
  return { node: element("div", {}, list, place, buttons(add)), show };
}

// The rules with such a change made. A rule is known by what it says, since its number may have changed.
export function withRule(rules = [], old, rule) {
  const at = old ? rules.findIndex((one) => JSON.stringify(one) === JSON.stringify(old)) : rules.length;
  if (at < 0) throw new RangeError("The line no longer has that rule.");
  return rules.toSpliced(at, 1, ...(rule ? [rule] : []));
}
