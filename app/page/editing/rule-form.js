// The form for one rule. Its fields come from the service's schema, so that a new kind of rule needs nothing here.
import { get } from "../api.js";
import { box, element, fill, hint } from "../dom.js";
import {
  bound,
  button,
  buttons,
  checkbox,
  field,
  fields,
  form,
  input,
  numberInput,
  select,
  submitButton,
  suggesting,
  timeInput,
  whileSending,
} from "../forms.js";
import { fieldName, inPlainWords } from "../refusals.js";
import { capitalised } from "../words.js";
import { valuesControl } from "./features.js";
import { changesTable, deliveriesTable, minutesIn, neat } from "./rule-tables.js";

/**
 * @typedef {object} Schema
 * @property {Record<string, Schema>} properties
 * @property {string[]} required
 * @property {Schema[]} [anyOf]
 * @property {string[]} [enum]
 * @property {string} [$ref]
 * @property {string} [type]
 * @property {string} [format]
 * @property {string} [description]
 * @property {any} [default]
 * @typedef {{vocabulary: Vocabulary, unit: Instance["time_unit"], hasClock: boolean}} Setting
 */

const SET_BY_A_PLAN = ["type", "plan", "free", "units_before", "picked_before", "used_before", "excused"];
const IN_TABLES = ["pairs", "deliveries"];
const FIRST = ["value", "feature"];

/** @type {Record<string, any> | null} */
let schemas = null;

/** @type {(reference: string) => Schema} */
const resolved = (reference) => schemas?.[reference.slice(reference.lastIndexOf("/") + 1)];

/** @param {Typing} owner @param {number} minutes in one unit of the line's time */
function minutesControl(owner, minutes) {
  const control = numberInput({ name: "time", value: owner.time == null ? "" : neat(owner.time * minutes) });
  control.oninput = () => (owner.time = control.value ? neat(control.valueAsNumber / minutes) : undefined);
  return control;
}

/** @param {Schema} schema @param {boolean} required */
function plainControl(schema, required) {
  const kinds = schema.anyOf ?? [schema];
  const properties = { required, placeholder: schema.default ?? "" };
  if (schema.type === "boolean") return checkbox({ checked: schema.default });
  if (kinds[0].enum) return select(["", ...kinds[0].enum]);
  if (kinds[0].format === "date-time") return timeInput({ required });
  if (kinds.some((kind) => kind.type === "string")) return input({ ...properties, maxLength: 200 });
  return numberInput({ ...properties, step: kinds[0].type === "integer" ? 1 : "any" });
}

/** @type {(schema: Schema, owner: Typing, setting: Setting, prefix?: string) => Child[]} */
function fieldsFor(schema, owner, setting, prefix = "") {
  const names = Object.keys(schema.properties).filter((name) => ![...SET_BY_A_PLAN, ...IN_TABLES].includes(name));
  return names
    .sort((one, other) => FIRST.indexOf(other) - FIRST.indexOf(one))
    .map((name) => {
      const { vocabulary, unit } = setting;
      const property = schema.properties[name];
      if (property.$ref) return fieldsFor(resolved(property.$ref), (owner[name] ??= {}), setting, `${name}: `);
      if (name === "time" && unit)
        return field("Minutes", minutesControl(owner, minutesIn(unit)), "How long each change takes.");
      const control =
        name === "feature"
          ? suggesting(bound(owner, name, input({ required: true })), () => vocabulary.known.keys())
          : name === "value"
            ? valuesControl(owner, vocabulary)
            : bound(owner, name, plainControl(property, schema.required.includes(name)));
      return field(capitalised(prefix + fieldName(name)), control, inPlainWords(property.description ?? ""));
    });
}

/**
 * @param {{rule: Typing}} draft Its rule is written to as it is typed.
 * @param {Setting} setting
 * @param {() => Promise<unknown>} take
 * @param {() => unknown} cancel
 */
export async function ruleForm(draft, setting, take, cancel) {
  schemas ??= (await get("openapi.json")).components.schemas;
  const kinds = Object.entries(schemas?.Instance.properties.rules.items.discriminator.mapping);
  const offered = new Map(kinds.map(([type, reference]) => [type, resolved(reference)]));
  const types = [...offered]
    .filter(([type, schema]) => !schema.properties.plan || type === draft.rule.type)
    .map(([type]) => type);
  const choice = select(
    types.map((type) => [type, capitalised(type)]),
    { id: "rule-type", value: draft.rule.type },
  );
  const place = element("div");

  function show() {
    const [{ rule }, schema] = [draft, /** @type {Schema} */ (offered.get(choice.value))];
    const changes = "pairs" in schema.properties ? changesTable(rule, setting.vocabulary, setting.unit) : null;
    const inputs = box("fields explained", fieldsFor(schema, rule, setting));
    inputs.querySelector("[name=feature]")?.addEventListener("input", () => changes?.redraw());
    const deliveries = "deliveries" in schema.properties && deliveriesTable(rule, setting.hasClock);
    fill(place, hint(inPlainWords(schema.description ?? "")), inputs, changes, deliveries);
  }

  choice.onchange = () => {
    draft.rule = { type: choice.value };
    show();
  };
  show();
  return form(
    { id: "rule-form" },
    () => whileSending(take()),
    fields(field("Kind of rule", choice)),
    place,
    buttons(submitButton("Take this rule", "primary"), button("Cancel", cancel)),
  );
}
