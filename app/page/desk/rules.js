// The rules of the line on the desk.
import { byId, fill, fillList } from "../dom.js";
import { describeExtra, describeRule, rulesEditor, withRule } from "../editing/rules.js";
import { changeLine, desk, onLineChange } from "./desk.js";

let editor = null;

function describeChange(old, rule) {
  if (!rule) return `A rule is removed: ${describeRule(old)}.`;
  return `A rule is ${old ? "changed" : "added"}: ${describeRule(rule)}.`;
}

const change = (old, rule) => changeLine(describeChange(old, rule), ({ rules }) => ({ rules: withRule(rules, old, rule) }));

onLineChange(() => {
  if (!desk.draft) {
    editor = null;
    fill(byId("desk-rules"));
  }
  if (!desk.instance) return;
  if (!editor) {
    editor = rulesEditor(() => desk.instance, change);
    fill(byId("desk-rules"), editor.node);
  }
  editor.show();
  fillList("preview-extras", (desk.instance.extra_times ?? []).map((extra) => describeExtra(extra, desk.instance)));
});
