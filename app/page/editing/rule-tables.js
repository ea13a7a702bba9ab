// The tables within a rule's form: a changeover's pairs, and a supply's deliveries.
import { box, element, hint, refill, scrolling, table } from "../dom.js";
import { bound, button, field, input, listEditor, numberInput, select, timeInput } from "../forms.js";
import { SECONDS, shownValue } from "../words.js";

const [MOST_SUGGESTED, MOST_VALUES] = [12, 30];
const NEVER = "never";
const FIGURES = ["time", "cost", "gaps"];

/** How many minutes one unit of the line's time is. 1 where it has no unit. @param {Instance["time_unit"]} unit */
export const minutesIn = (unit) => (unit ? SECONDS[unit] / 60 : 1);

/** Without what a conversion leaves in the last digits. @param {number} figure */
export const neat = (figure) => Number(figure.toPrecision(12));

/**
 * One cell of the table of changes. A pair without any figure is forbidden.
 * @param {Typing} rule
 * @param {[Value, Value]} change
 * @param {string} figure
 * @param {number} factor from the figure to what is shown
 */
function changeCell(rule, [after, next], figure, factor) {
  /** @returns {Typing | undefined} */
  const own = () => rule.pairs?.find((/** @type {Typing} */ pair) => pair.after === after && pair.next === next);
  /** @param {Typing} pair */
  const isBare = (pair) => FIGURES.every((name) => pair[name] == null);
  const [pair, ariaLabel] = [own(), `From ${shownValue(after)} to ${shownValue(next)}`];
  const value = pair && isBare(pair) ? NEVER : pair?.[figure] == null ? "" : neat(pair[figure] * factor);
  const control = input({ value, ariaLabel, className: "quantity" });
  control.oninput = () => {
    const [text, old] = [control.value.trim().toLowerCase(), own()];
    const isValid = text === NEVER || /^(\d+([.,]\d+)?)?$/.test(text);
    control.setCustomValidity(isValid ? "" : `Write a number of 0 or more, or “${NEVER}”.`);
    /** @type {Typing} */
    const now = { ...(text !== NEVER && old), after, next };
    for (const name of figure === "cost" ? ["cost"] : ["time", "gaps"]) delete now[name];
    if (text && text !== NEVER && isValid) now[figure] = neat(Number(text.replace(",", ".")) / factor);
    rule.pairs = [
      ...(rule.pairs ?? []).filter((/** @type {Typing} */ one) => one !== old),
      ...(text === NEVER || !isBare(now) ? [now] : []),
    ];
  };
  return control;
}

/** @param {Typing} rule @param {Vocabulary} vocabulary @param {Instance["time_unit"]} unit */
export function changesTable(rule, { known }, unit) {
  const place = element("div");
  /** @type {Set<Value>} */
  const added = new Set();
  const hasFigure = (/** @type {string} */ name) =>
    rule.pairs?.some((/** @type {Typing} */ pair) => pair[name] != null);
  const figure = select(
    [
      ["time", unit ? "Minutes" : "Times"],
      ["cost", "Costs"],
      ["gaps", "Gaps"],
    ],
    { value: FIGURES.find(hasFigure) ?? "time" },
  );
  const another = input();

  function redraw() {
    const suggested = known.get(rule.feature) ?? [];
    const paired = (rule.pairs ?? []).flatMap((/** @type {Typing} */ pair) => [pair.after, pair.next]);
    /** @type {Value[]} */
    const values = [...new Set([...(suggested.length <= MOST_SUGGESTED ? suggested : []), ...paired, ...added])];
    if (values.length > MOST_VALUES)
      return refill(
        place,
        hint(`Its ${values.length} values are too many for this table. Change them in the line's files.`),
      );
    const factor = figure.value === "time" ? minutesIn(unit) : 1;
    const rows = values.map((after) =>
      element(
        "tr",
        {},
        element("th", { scope: "row" }, shownValue(after)),
        values.map((next) => element("td", {}, changeCell(rule, [after, next], figure.value, factor))),
      ),
    );
    return refill(
      place,
      values.length > 0 && scrolling("Changes", table(["From ↓ to →", ...values.map(shownValue)], rows), "matrix"),
    );
  }

  function add() {
    if (another.value.trim()) added.add(another.value.trim());
    another.value = "";
    redraw();
  }

  figure.onchange = redraw;
  redraw();
  const node = element(
    "fieldset",
    {},
    element("legend", {}, "Changes that differ from the figures above"),
    box("inline", field("Table of", figure), field("Another value", another), button("Add it", add)),
    place,
    hint(`An empty cell is as above. Write “${NEVER}” to forbid a change.`),
  );
  return Object.assign(node, { redraw });
}

/** @param {Typing} rule @param {boolean} hasClock */
export function deliveriesTable(rule, hasClock) {
  /** @param {Typing} delivery */
  const draw = (delivery) => {
    const isTime = hasClock && (delivery.at == null || /[T ]\d/.test(delivery.at));
    const control = isTime ? timeInput({ required: true }) : input({ required: true, placeholder: "A position" });
    return [
      field("Arrives", bound(delivery, "at", control)),
      field("Parts", bound(delivery, "quantity", numberInput({ required: true }))),
    ];
  };
  return element(
    "fieldset",
    { className: "rows" },
    element("legend", {}, "Deliveries"),
    listEditor(rule, "deliveries", { noun: "delivery", draw }),
  );
}
