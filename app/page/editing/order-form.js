// The form for one order.
import { buttons, field, fields, form, input, numberInput, select, submitButton, suggesting } from "../forms.js";
import { shownValue } from "../words.js";
import { optionsOf, typedPosition, typedValue } from "./features.js";

const MOST_FEATURES = 24;

// `due` is the input for its due date, and `add` gets the order.
export function orderForm(instance, { due, lateCost, action }, add) {
  const features = [...optionsOf(instance)].slice(0, MOST_FEATURES);
  const [id, model] = [input({ name: "id", required: true }), select(instance.models.map((one) => one.name), { name: "model" })];
  const quantity = numberInput({ name: "quantity", min: 1, step: 1, defaultValue: 1, required: true });
  const cost = numberInput({ name: "late_cost", defaultValue: lateCost, required: true });
  const values = features.map(() => input({ placeholder: "As the model" }));
  const read = () => ({
    id: id.value.trim(),
    model: model.value,
    quantity: quantity.valueAsNumber,
    features: Object.fromEntries(features.flatMap(([name, known], at) =>
      (values[at].value.trim() ? [[name, typedValue(values[at].value.trim(), known)]] : []))),
    ...(due.value.trim() && { due: typedPosition(due.value.trim(), instance), late_cost: cost.valueAsNumber }),
  });
  return form(
    async ({ target }) => {
      await add(read());
      target.reset();
    },
    "The order in the form has not been added.",
    fields(field("Order id", id), field("Model", model), field("Quantity", quantity), field("Due", due), field("Cost per place late", cost)),
    fields(features.map(([name, known], at) => field(name, suggesting(values[at], () => [...known].map(shownValue))))),
    buttons(submitButton(action, "")),
  );
}
