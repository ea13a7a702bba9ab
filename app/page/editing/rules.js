// A line's rules in words, with ways to change them.
import { ask } from "../api.js";
import { element, fill, refill } from "../dom.js";
import { discardDraft, draftAt, isUnsaved } from "../drafts.js";
import { button, buttons, linkButton, markUnfinished } from "../forms.js";
import { Objection } from "../refusals.js";
import { asTyped } from "./features.js";
import { ruleForm } from "./rule-form.js";

/** @typedef {{old: Rule | null, rule: Rule | null, text: string}} RuleChange A new rule has no `old`, and a removal no `rule`. */

/** @type {(rules: Rule[], time_unit: Instance["time_unit"], features?: string[] | null) => Promise<Schemas["RuleInWords"][]>} */
const inWords = async (rules, time_unit, features) =>
  rules.length ? ask("page/rules", { rules, time_unit, features }) : [];

/**
 * Gives the `node`, and a function to `show` the rules that the line then has. An open form stays as it is.
 * @param {string} key of the form's draft
 * @param {() => import("./rule-form.js").Setting & {rules: Rule[], ordered?: string[] | null}} line with its open orders' features
 * @param {(change: RuleChange) => unknown} change
 */
export function rulesEditor(key, line, change) {
  const [listed, place] = [element("ol", { id: "rules" }), element("div")];
  const add = button("Add a rule", () => edit(null), { id: "add-rule" });
  let shown = "";

  function close() {
    discardDraft(key);
    markUnfinished(fill(place), null);
    add.hidden = false;
    if (document.activeElement === document.body) add.focus(); // Unless the planner has gone on elsewhere meanwhile.
  }

  /** @param {Rule | null} old */
  async function open(old) {
    /** @type {{old: Rule | null, rule: Typing, isUnsaved: boolean}} */
    const draft = draftAt(key, () => ({ old, rule: structuredClone(old ?? { type: "spacing" }), isUnsaved: false }));
    const mark = () => markUnfinished(place, draft.isUnsaved && "The rule in the form has not been taken.");
    const take = async () => {
      const [rule] = await asTyped([draft.rule], line().vocabulary);
      const [{ text }] = await inWords([rule], line().unit);
      await change({ old: draft.old, rule, text });
      close();
    };
    fill(place, await ruleForm(draft, line(), take, close));
    place.oninput = () => {
      draft.isUnsaved = true;
      mark();
    };
    mark();
    add.hidden = true;
  }

  /** @param {Rule | null} old */
  async function edit(old) {
    if (isUnsaved(key)) throw new Objection("Take the rule that is in the form first, or cancel it.");
    discardDraft(key);
    await open(old);
    place.querySelector("select")?.focus();
  }

  async function show() {
    const { rules, ordered } = line();
    const wanted = JSON.stringify(rules);
    if (wanted === shown) return;
    const words = await inWords(rules, line().unit, ordered);
    if (wanted !== JSON.stringify(line().rules)) return;
    shown = wanted;
    refill(
      listed,
      words.map(({ text, remark }, at) =>
        element(
          "li",
          {},
          text,
          linkButton("Edit", `Edit rule ${at + 1}`, () => edit(rules[at])),
          linkButton("Remove", `Remove rule ${at + 1}`, () => change({ old: rules[at], rule: null, text })),
          element("small", {}, remark || null),
        ),
      ),
    );
  }

  if (isUnsaved(key)) open(null);
  show();
  return { node: element("div", {}, listed, place, buttons(add)), show };
}

/** A rule is known by what it says, since its number may have changed. @param {Rule[] | undefined} rules @param {RuleChange} change */
export function withRule(rules = [], { old, rule }) {
  const at = old ? rules.findIndex((one) => JSON.stringify(one) === JSON.stringify(old)) : rules.length;
  if (at < 0) throw new Objection("The line no longer has that rule.");
  return rules.toSpliced(at, 1, ...(rule ? [rule] : []));
}
