// The line's rules and extra times in words, with ways to change the rules.
import { changeLine, desk, onLineChange } from "./desk.js";
import { byId, counted, element, fillList, linkButton, number, timeIn } from "../dom.js";
import { reporting } from "../errors.js";
import { shownValue } from "../plan/units.js";
import { picked } from "../editing/features.js";
import { closeRuleForm, openRuleForm } from "../editing/rule-form.js";

const PLAIN = { min_run: "shortest run", max_run: "longest run", first: "from", last: "up to" };

function describeField(name, value) {
  if (name === "pairs") return counted(value.length, "pair");
  return `${PLAIN[name] ?? name.replace("_", " ")} ${typeof value === "object" ? picked(value) : shownValue(value)}`;
}

// From whatever fields the rule has, so that a new kind needs nothing here.
function describeRule({ name, type, feature, value, penalty, at_least, at_most, units_before, picked_before, excused, ...others }) {
  if (name) return `${name}: ${describeRule({ type, feature, value, penalty, at_least, at_most, ...others })}`;
  if (others.plan) return `Stay near a plan of ${counted(others.plan.length, "unit")}, at a cost of ${number(others.cost ?? 1)} a place`;
  const list = (fields) => Object.entries(fields).filter(([, one]) => one != null).map(([name, one]) => describeField(name, one));
  const [limits, rest, what] = [list({ at_least, at_most }), list(others), picked({ feature, value })];
  const text = limits.length ? `${[limits.join(" and "), rest.join(", ")].filter(Boolean).join(" ")} with ${what}`
    : [`${type} of ${what}`, rest.join(", ")].filter(Boolean).join(": ");
  const canBreak = limits.length || Object.keys(others).some((name) => name !== "cost");
  return text[0].toUpperCase() + text.slice(1) + (penalty != null ? ` (penalty ${number(penalty)})` : canBreak ? " (hard)" : "");
}

function describeExtra(extra, instance) {
  const added = extra.mean.flatMap((mean, at) => (mean ? [`${timeIn(instance)(mean)} at ${instance.stations[at].name}`] : []));
  return `Extra time for ${picked(extra)}: ${added.join(", ") || "none"}`;
}

const edit = (rule, at) => openRuleForm(rule, (changed) => changeLine(`Rule ${at + 1}: ${describeRule(changed)}.`, ({ rules = [] }) => ({
  rules: rules.toSpliced(at, 1, changed),
})));

const remove = (rule, at) => changeLine(`A rule is removed: ${describeRule(rule)}.`, ({ rules }) => ({ rules: rules.toSpliced(at, 1) }));

byId("add-rule").onclick = reporting(() => edit({ type: "spacing" }, desk.instance.rules?.length ?? 0));
onLineChange(() => {
  closeRuleForm();
  const { rules = [], extra_times: extras = [] } = desk.instance ?? {};
  byId("preview-rules").replaceChildren(...rules.map((rule, at) => element(
    "li", {}, describeRule(rule),
    linkButton("Edit", `Edit rule ${at + 1}`, reporting(() => edit(rule, at))),
    linkButton("Remove", `Remove rule ${at + 1}`, reporting(() => remove(rule, at))),
  )));
  fillList("preview-extras", extras.map((extra) => describeExtra(extra, desk.instance)));
});
