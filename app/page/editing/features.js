// The features that a line has, and values for them as a planner types them.
import { ask } from "../api.js";
import { input, suggesting } from "../forms.js";
import { counted, dayAndTime, joined, shownValue } from "../words.js";

/** @param {Instance} instance @returns {Vocabulary} */
export function vocabularyOf({ models, orders = [], start_time, time_zone }) {
  const ids = [...models.flatMap((model) => model.orders ?? []), ...orders.map((order) => order.id)];
  const own = [...models, ...orders].flatMap((one) => Object.entries(one.features ?? {}));
  const known = new Map(
    [...Map.groupBy(own, ([name]) => name)].map(([name, pairs]) => [
      name,
      [...new Set(pairs.map(([, value]) => value))],
    ]),
  );
  if (!known.has("model"))
    known.set(
      "model",
      models.map((model) => model.name),
    );
  if (!known.has("order") && ids.length) known.set("order", ids);
  return { known, start_time, time_zone };
}

/**
 * The service reads what was typed as it would read a file's cells, so that `x` means yes and the code 007 stays text.
 * @type {(entries: Typing[], vocabulary: Vocabulary) => Promise<any[]>}
 */
export const asTyped = (entries, { known, ...clock }) =>
  ask("page/typed", { entries, known: Object.fromEntries(known), ...clock });

/** @param {string} text with semicolons between its parts */
export const partsOf = (text) =>
  text
    .split(";")
    .map((part) => part.trim())
    .filter(Boolean);

/** For the one value or the several values in `owner.value`. @param {Typing} owner @param {Vocabulary} vocabulary */
export function valuesControl(owner, { known }) {
  const control = input({
    name: "value",
    value: [owner.value ?? []].flat().map(shownValue).join("; "),
    placeholder: "yes, or as in red; blue",
  });
  control.oninput = () => {
    const values = partsOf(control.value);
    if (values.length) owner.value = values.length > 1 ? values : values[0];
    else delete owner.value;
  };
  return suggesting(control, () => (known.get(owner.feature) ?? []).map(shownValue));
}

/** @param {{feature?: string | null, value?: Value | Value[] | null}} pick */
export const picked = ({ feature, value }) =>
  (value ?? true) === true ? String(feature) : `${feature} = ${[value ?? []].flat().map(shownValue).join(" or ")}`;

/** @param {string | number} position */
const place = (position) => (typeof position === "number" ? `position ${position}` : dayAndTime(position));

/** The features and dates of a model or an order. @param {Partial<Model & Schemas["Order"]>} owner */
export function featuresAndDates({ features = {}, earliest, latest, due, orders }) {
  const own = Object.entries(features).map(
    ([name, value]) => value !== false && (value === true ? name : `${name}: ${value}`),
  );
  const dates = [
    earliest && `from ${place(earliest)}`,
    latest && `by ${place(latest)}`,
    due != null && `due ${place(due)}`,
  ];
  return joined([...own, ...dates, orders && counted(orders.length, "order id")], ", ");
}
