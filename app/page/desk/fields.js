// Fields that change the line as soon as they are left.
import { byId } from "../dom.js";
import { markUnfinished, numberInput } from "../forms.js";
import { reporting } from "../messages.js";
import { changeLine } from "./desk.js";

// A refused value leaves its field, since every field is then drawn again. The next Solve says so, in case it was missed.
export const changeByField = reporting(async (description, changesTo) => {
  try {
    await changeLine(description, changesTo);
    markUnfinished(byId("solve-form"), null);
  } catch (error) {
    markUnfinished(byId("solve-form"), `This was refused: ${description} ${error.message}`);
    throw error;
  }
});

// For the `demand` of a model or the `quantity` of an order, by its name.
export function quantityInput(label, value, field, name) {
  const input = numberInput({ step: 1, value, ariaLabel: label, className: "quantity" });
  input.onchange = () => {
    const wanted = input.valueAsNumber;
    return changeByField(`${label}: ${wanted} instead of ${value}.`, () => ({ [field]: { [name]: wanted } }));
  };
  return input;
}
