// What the tables of models and of orders share.
import { changeLine } from "./desk.js";
import { counted, element } from "../dom.js";
import { reporting } from "../errors.js";

// A time keeps its offset, which need not be that of the launches.
const place = (position) => (typeof position === "number" ? `position ${position}` : position.replace("T", " "));

export const extras = (owner) => [
  ...Object.entries(owner.features ?? {}).filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name}: ${value}`)),
  owner.earliest && `from ${place(owner.earliest)}`,
  owner.latest && `by ${place(owner.latest)}`,
  owner.due != null && `due ${place(owner.due)}`,
  owner.orders && counted(owner.orders.length, "order id"),
].filter(Boolean).join(", ");

// For the `demand` of a model or the `quantity` of an order, by its name.
export function quantityInput(label, value, field, name) {
  const input = element("input", { type: "number", min: 0, value, ariaLabel: label, className: "quantity" });
  input.onchange = reporting(async () => {
    const wanted = input.valueAsNumber;
    try {
      await changeLine(`${label}: ${wanted} instead of ${value}.`, () => ({ [field]: { [name]: wanted } }));
    } catch (error) {
      input.value = value;
      throw error;
    }
  });
  return input;
}

// Filling a table again would lose the keyboard's place in it.
export function keepingFocus(fill) {
  const { ariaLabel: label } = document.activeElement;
  fill();
  if (label) [...document.querySelectorAll("#line-panel [aria-label]")].find((one) => one.ariaLabel === label)?.focus();
}
