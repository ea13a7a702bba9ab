// The form for one rule. Its fields come from the service's schema, so that a new kind of rule needs nothing here.
import { json } from "../api.js";
import { desk } from "../desk/desk.js";
import { byId, element } from "../dom.js";
import { onSubmit } from "../errors.js";
import { shownValue } from "../plan/units.js";
import { featuresOf, typedPosition, typedValue } from "./features.js";

const SET_BY_A_PLAN = ["free", "units_before", "picked_before", "excused"];

let schemas = null;

const resolved = (reference) => schemas[reference.split("/").at(-1)];
const plain = (text = "") => text.replaceAll("`", "");
const titled = (name) => name[0].toUpperCase() + name.slice(1).replace("_", " ");

// Each control is its input, and a function that reads it. That gives undefined for a field that is left out.
function featureControl(value, features) {
  const input = element("select", {}, ...[...features.keys()].map((name) => element("option", { value: name }, name)));
  if (value !== undefined) input.value = value;
  return [input, () => input.value];
}

function valuesControl(value, known) {
  const input = element("select", { multiple: true, size: 3 });
  let values = [];
  input.refill = (chosen = []) => {
    values = [...new Set([...known(), ...chosen, ...(known().has(true) ? [false] : [])])];
    input.replaceChildren(...values.map((one) => element("option", { selected: chosen.includes(one) }, shownValue(one))));
  };
  input.refill(value == null ? [] : [value].flat());
  return [input, () => {
    const chosen = [...input.selectedOptions].map((option) => values[option.index]);
    return chosen.length > 1 ? chosen : chosen[0];
  }];
}

function pairsControl(pairs = [], known) {
  const line = ({ after, next, cost }) => `${shownValue(after)} > ${shownValue(next)}${cost == null ? "" : ` = ${cost}`}`;
  const input = element("textarea", { rows: 3, value: pairs.map(line).join("\n"), placeholder: "red > white = 25\nblack > white" });
  const pair = (text) => {
    const [, after, next, cost] = text.match(/^(.+?)>(.+?)(?:=\s*([\d.e+]+))?\s*$/) ?? [];
    if (!next) throw new Error(`Write a pair as "red > white = 25", or without a cost to forbid it. "${text}" is neither.`);
    return { after: typedValue(after.trim(), known()), next: typedValue(next.trim(), known()), cost: cost && Number(cost) };
  };
  const read = () => (input.value === pairs.map(line).join("\n") ? pairs : input.value.split("\n").filter((text) => text.trim()).map(pair));
  return [input, () => (read().length ? read() : undefined)];
}

function plainControl(value, schema, required) {
  const kinds = schema.anyOf ?? [schema];
  if (schema.type === "boolean") {
    const box = element("input", { type: "checkbox", checked: value ?? schema.default });
    return [box, () => (box.checked === schema.default ? undefined : box.checked)];
  }
  if (kinds[0].enum) {
    const choice = element("select", {}, ...["", ...kinds[0].enum].map((one) => element("option", { selected: one === value }, one)));
    return [choice, () => choice.value || undefined];
  }
  if (kinds[0].type === "string") {
    const text = element("input", { value: value ?? "", maxLength: 200 });
    return [text, () => text.value.trim() || undefined];
  }
  const isPosition = kinds.some((kind) => kind.format);
  const input = element("input", { value: value ?? "", required, placeholder: schema.default ?? "" });
  if (!isPosition) Object.assign(input, { type: "number", min: 0, step: kinds[0].type === "integer" ? 1 : "any" });
  return [input, () => (!input.value.trim() ? undefined : isPosition ? typedPosition(input.value.trim(), desk.instance) : input.valueAsNumber)];
}

// The labelled inputs for an object of this schema, and a function that reads the object.
function fieldsFor(schema, given, features, prefix = "") {
  const [labels, readers, inputs] = [[], {}, {}];
  const known = () => features.get(readers.feature()) ?? new Set();
  for (const [name, field] of Object.entries(schema.properties)) {
    const value = given[name];
    if (SET_BY_A_PLAN.includes(name)) {
      readers[name] = () => value;
    } else if (name === "type" || name === "plan") {
      readers[name] = () => field.const ?? value ?? desk.plan.map((unit) => unit.name);
    } else if (field.$ref) {
      const [more, read] = fieldsFor(resolved(field.$ref), value ?? {}, features, `${name}: `);
      labels.push(...more);
      readers[name] = read;
    } else {
      [inputs[name], readers[name]] = name === "feature" ? featureControl(value, features)
        : name === "value" ? valuesControl(value, known)
          : name === "pairs" ? pairsControl(value, known) : plainControl(value, field, schema.required.includes(name));
      inputs[name].name = prefix + name;
      labels.push(element("label", {}, titled(prefix + name), inputs[name], element("small", {}, plain(field.description))));
    }
  }
  if (inputs.value) inputs.feature.onchange = () => inputs.value.refill();
  return [labels, () => Object.fromEntries(Object.entries(readers).map(([name, read]) => [name, read()]).filter(([, one]) => one !== undefined))];
}

export const closeRuleForm = () => { byId("rule-form").hidden = true; };

export async function openRuleForm(rule, save) {
  schemas ??= (await json("openapi.json")).components.schemas;
  const kinds = Object.entries(schemas.Instance.properties.rules.items.discriminator.mapping).map(([type, reference]) => [type, resolved(reference)]);
  const offered = new Map(kinds.filter(([type, schema]) => !schema.properties.plan || desk.plan || type === rule.type));
  const choice = byId("rule-type");
  choice.replaceChildren(...[...offered.keys()].map((value) => element("option", { value }, titled(value))));
  choice.value = rule.type;
  choice.onchange = () => {
    const schema = offered.get(choice.value);
    const [labels, read] = fieldsFor(schema, choice.value === rule.type ? rule : {}, featuresOf(desk.instance));
    byId("rule-meaning").textContent = plain(schema.description);
    byId("rule-fields").replaceChildren(...labels);
    onSubmit("rule-form", async () => {
      await save(read());
      byId("add-rule").focus();
    });
  };
  choice.onchange();
  byId("rule-form").hidden = false;
  choice.focus();
}

byId("cancel-rule").onclick = closeRuleForm;
