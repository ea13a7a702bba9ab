// The form for one rule. Its fields come from the service's schema, so that a new kind of rule needs nothing here.
import { json } from "../api.js";
import { element, fill, hint } from "../dom.js";
import { button, buttons, field, fields, form, input, numberInput, select, submitButton, suggesting } from "../forms.js";
import { shownValue, titled } from "../words.js";
import { featuresOf, typedPosition, typedValue, valuesControl } from "./features.js";

const SET_BY_A_PLAN = ["type", "plan", "free", "units_before", "picked_before", "used_before", "excused"];
const FIRST = ["feature", "value"];

let schemas = null;

const resolved = (reference) => schemas[reference.split("/").at(-1)];
const plain = (text = "") => text.replaceAll("`", "");

// Each of these gives a `control`, and a function to `read` it. That gives undefined for a field that is left out.
function featureControl(value, features) {
  const control = input({ value: value ?? "", required: true });
  return { nodes: suggesting(control, () => features.keys()), control, read: () => control.value };
}

// A list with a line for each entry. One that was not touched gives what it was given.
function linesControl(entries, placeholder, write, parse) {
  const text = entries.map(write).join("\n");
  const control = element("textarea", { rows: 3, value: text, placeholder });
  const read = () => (control.value === text ? entries : control.value.split("\n").filter((line) => line.trim()).map(parse));
  return { control, read: () => (read().length ? read() : undefined) };
}

function pairsControl(pairs = [], known) {
  const part = (before, figure) => (figure == null ? "" : before + figure);
  const write = ({ after, next, cost, gaps, time }) =>
    `${shownValue(after)} > ${shownValue(next)}${part(" = ", cost)}${part(", gaps ", gaps)}${part(", time ", time)}`;
  return linesControl(pairs, "red > white = 25\nred > blue, gaps 2\nblack > white", write, (text) => {
    const [, after, next, cost, kind, length] = text.match(/^(.+?)>(.+?)(?:=\s*([\d.e+]+))?\s*(?:,\s*(gaps|time)\s*([\d.e+-]+))?\s*$/) ?? [];
    if (!next) throw new Error(`Write a pair as "red > white = 25", or without a cost to forbid it. "${text}" is neither.`);
    const [values, lasting] = [known(), kind && { [kind]: Number(length) }];
    return { after: typedValue(after.trim(), values), next: typedValue(next.trim(), values), cost: cost && Number(cost), ...lasting };
  });
}

function deliveriesControl(deliveries = [], instance) {
  return linesControl(deliveries, "6 at 2031-05-06 10:00\n4 at 120", ({ at, quantity }) => `${quantity} at ${at}`, (text) => {
    const [, quantity, at] = text.match(/^\s*([\d.e+-]+)\s+at\s+(.+?)\s*$/) ?? [];
    if (!at) throw new Error(`Write a delivery as "6 at 2031-05-06 10:00", or with a position for the time. "${text}" is neither.`);
    return { at: typedPosition(at, instance), quantity: Number(quantity) };
  });
}

function plainControl(value, schema, required, instance) {
  const kinds = schema.anyOf ?? [schema];
  if (schema.type === "boolean") {
    const control = input({ type: "checkbox", checked: value ?? schema.default });
    return { control, read: () => (control.checked === schema.default ? undefined : control.checked) };
  }
  const properties = { value: value ?? "", required, placeholder: schema.default ?? "" };
  const whenFilled = (control, read) => ({ control, read: () => (control.value.trim() ? read(control.value.trim()) : undefined) });
  if (kinds[0].enum) return whenFilled(select(["", ...kinds[0].enum], { value: value ?? "" }), String);
  if (kinds[0].type === "string") return whenFilled(input({ ...properties, maxLength: 200 }), String);
  if (kinds.some((kind) => kind.format)) return whenFilled(input(properties), (text) => typedPosition(text, instance));
  return whenFilled(numberInput({ ...properties, step: kinds[0].type === "integer" ? 1 : "any" }), Number);
}

// The labelled inputs for an object of this schema, and a function that reads the object.
function fieldsFor(schema, given, instance, prefix = "") {
  const [labels, readers, features] = [[], {}, featuresOf(instance)];
  const known = () => features.get(readers.feature());
  const controlFor = (name, property) => {
    if (name === "feature") return featureControl(given.feature, features);
    if (name === "value") return valuesControl(given.value, known);
    if (name === "pairs") return pairsControl(given.pairs, known);
    if (name === "deliveries") return deliveriesControl(given.deliveries, instance);
    return plainControl(given[name], property, schema.required.includes(name), instance);
  };
  const properties = Object.entries(schema.properties).sort(([one], [other]) => FIRST.includes(other) - FIRST.includes(one));
  for (const [name, property] of properties) {
    if (SET_BY_A_PLAN.includes(name)) {
      readers[name] = () => property.const ?? given[name];
    } else if (property.$ref) {
      const [more, read] = fieldsFor(resolved(property.$ref), given[name] ?? {}, instance, `${name}: `);
      labels.push(...more);
      readers[name] = read;
    } else {
      const { control, nodes, read } = controlFor(name, property);
      [control.name, readers[name]] = [prefix + name, read];
      labels.push(field(titled(prefix + name), nodes ?? control, plain(property.description)));
    }
  }
  return [labels, () => Object.fromEntries(Object.entries(readers).map(([name, read]) => [name, read()]).filter(([, one]) => one !== undefined))];
}

// `save` gets the rule. `close` is called after that, or on Cancel.
export async function ruleForm(rule, instance, save, close) {
  schemas ??= (await json("openapi.json")).components.schemas;
  const kinds = Object.entries(schemas.Instance.properties.rules.items.discriminator.mapping).map(([type, reference]) => [type, resolved(reference)]);
  const offered = new Map(kinds.filter(([type, schema]) => !schema.properties.plan || type === rule.type));
  const choice = select([...offered.keys()].map((type) => [type, titled(type)]), { id: "rule-type", value: rule.type });
  const [meaning, inputs] = [hint(), element("div", { className: "fields explained" })];
  let read = null;
  choice.onchange = () => {
    const schema = offered.get(choice.value);
    const [labels, reader] = fieldsFor(schema, choice.value === rule.type ? rule : {}, instance);
    [meaning.textContent, read] = [plain(schema.description), reader];
    fill(inputs, labels);
  };
  choice.onchange();
  const node = form(
    async () => close(await save(read())), "The rule in the form has not been taken.",
    fields(field("Kind of rule", choice)), meaning, inputs, buttons(submitButton("Take this rule"), button("Cancel", close)),
  );
  return Object.assign(node, { id: "rule-form" });
}
