// The form for one order.
import {
  bound,
  buttons,
  draftForm,
  field,
  fields,
  input,
  numberInput,
  select,
  submitButton,
  suggesting,
} from "../forms.js";
import { shownValue } from "../words.js";
import { asTyped } from "./features.js";

const MOST_FEATURES = 24;

/**
 * @param {string} key of its draft
 * @param {Model[]} models
 * @param {Vocabulary} vocabulary
 * @param {{dueInput: () => HTMLInputElement, lateCost: number, action: string}} kind
 * @param {(order: Schemas["Order"]) => Promise<unknown>} add
 */
export function orderForm(key, models, vocabulary, { dueInput, lateCost, action }, add) {
  const features = [...vocabulary.known].filter(([name]) => !["model", "order"].includes(name)).slice(0, MOST_FEATURES);
  let due = dueInput();
  /** @param {Typing} values */
  const draw = (values) => [
    fields(
      field("Order id", bound(values, "id", input({ required: true }))),
      field("Model", bound(values, "model", select(models.map((model) => model.name)))),
      field("Quantity", bound(values, "quantity", numberInput({ min: 1, step: 1, defaultValue: 1, required: true }))),
      field("Due", bound(values, "due", (due = dueInput()))),
      field("Cost per place late", bound(values, "late_cost", numberInput({ defaultValue: lateCost, required: true }))),
    ),
    fields(
      features.map(([name, known]) =>
        field(
          name,
          suggesting(bound(values, `feature ${name}`, input({ placeholder: "As the model" })), () =>
            known.map(shownValue),
          ),
        ),
      ),
    ),
    buttons(submitButton(action)),
  ];
  /** @param {Typing} values */
  async function send(values) {
    const { id, model = models[0].name, quantity = 1, late_cost = lateCost } = values;
    const own = features.map(([name]) => [name, values[`feature ${name}`]?.trim()]).filter(([, text]) => text);
    const typed = {
      id: id.trim(),
      model,
      quantity,
      features: Object.fromEntries(own),
      ...(due.value.trim() && { due: due.value, late_cost }),
    };
    await add((await asTyped([typed], vocabulary))[0]);
  }
  return draftForm(key, "The order in the form has not been added.", draw, send);
}
