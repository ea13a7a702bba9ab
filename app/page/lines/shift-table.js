// Planned units by day and shift, and those that are late or left out. A release and a new plan are shown alike.
import { card, element, hint, scrolling, table, tableRow } from "../dom.js";
import { optionsOf } from "../editing/features.js";
import { coloursFor, painted, swatches } from "../plan/colours.js";
import { capitalised, counted, dayAndTime, dayName, number, timeOfDay } from "../words.js";

const [MOST_OPTIONS, MOST_MODELS, MOST_ROWS] = [6, 12, 200];

// Each unit gets its order's `due` and `quantity`, and its `features` as an object.
export function withFeatures(units, { models, orders = [] }) {
  const [ofModel, byId] = [new Map(models.map((one) => [one.name, one.features])), new Map(orders.map((one) => [one.id, one]))];
  return units.map((unit) => {
    const { due, quantity, features } = byId.get(unit.order) ?? {};
    return { ...unit, due, quantity, features: { ...ofModel.get(unit.model), ...features } };
  });
}

export const shiftName = ({ day, shift }) => (day ? [dayName(day), shift].filter(Boolean).join(", ") : "After the last shift");

export const byShift = (units) => [...Map.groupBy(units, (unit) => `${unit.day} ${unit.shift}`).values()];

function mixBar(units, colours) {
  const counts = [...Map.groupBy(units, (unit) => unit.model)].map(([model, own]) => [model, own.length]);
  if (colours.size > MOST_MODELS) return counted(counts.length, "model");
  counts.sort(([one], [other]) => one.localeCompare(other));
  const parts = counts.map(([model, count]) => {
    const part = element("span", { title: `${count} ${model}` }, count, element("bdi", {}, ` ${model}`));
    part.style.flexGrow = count;
    return painted(part, colours.get(model));
  });
  return element("div", { className: "mix", role: "img", ariaLabel: counts.map(([model, count]) => `${count} ${model}`).join(", ") }, parts);
}

// Each is a header, and a function that counts something in a shift's units. It also gets the unit before those.
function countsOf(instance) {
  const options = [...optionsOf(instance)].filter(([, values]) => values.has(true)).slice(0, MOST_OPTIONS);
  const batched = new Set((instance.rules ?? []).filter((rule) => rule.type === "changeover").map((rule) => rule.feature));
  const changes = (feature) => (units, before) => {
    const values = [before ?? units[0], ...units].map((unit) => unit.features[feature] ?? unit[feature] ?? false);
    return values.filter((value, at) => at > 0 && value !== values[at - 1]).length;
  };
  return [
    ...options.map(([name]) => [capitalised(name), (units) => units.filter((unit) => unit.features[name] === true).length]),
    ...[...batched].map((name) => [`${capitalised(name)} changes`, changes(name)]),
  ];
}

// `linkTo` may give a shift's name as a link.
export function shiftTable(units, instance, linkTo = (unit, text) => text) {
  const [colours, counts] = [coloursFor(units.map((unit) => unit.model)), countsOf(instance)];
  const flagged = (count) => (count ? element("strong", { className: "flag" }, `▲ ${number(count)}`) : "0");
  const rows = byShift(units).map((own, at, all) => {
    const [first, isNewDay] = [own[0], own[0].day !== all[at - 1]?.[0].day];
    return tableRow([
      isNewDay && element("strong", {}, shiftName({ day: first.day })),
      first.day && linkTo(first, first.shift ?? "all day"),
      first.day && `${timeOfDay(first.launch_at)} to ${timeOfDay(own.at(-1).launch_at)}`,
      number(own.length),
      mixBar(own, colours),
      ...counts.map(([, count]) => number(count(own, all[at - 1]?.at(-1)))),
      flagged(own.filter((unit) => unit.late).length),
      flagged(own.filter((unit) => unit.held).length),
    ], { className: isNewDay ? "new-day" : "" });
  });
  const header = ["Day", "Shift", "Launches", "Units", "Mix", ...counts.map(([name]) => name), "Late", "Held"];
  const legend = colours.size <= MOST_MODELS && element("p", { className: "legend" }, "Models: ", swatches(colours));
  return [scrolling("Days and shifts", table(header, rows), "scroll whole shifts"), legend];
}

function listCard(title, none, header, rows) {
  if (!rows.length) return card(title, hint(none));
  return card(
    `${title}: ${number(rows.length)}`, scrolling(title, table(header, rows.slice(0, MOST_ROWS)), "scroll wrapping"),
    rows.length > MOST_ROWS && hint(`These are the first ${MOST_ROWS}.`),
  );
}

export function exceptions(units, waiting) {
  const late = [...Map.groupBy(units.filter((unit) => unit.late), (unit) => unit.order).values()].map((own) => own.at(-1));
  return element(
    "div", { className: "halves" },
    listCard("Late orders", "No order is planned after its due date.", ["Order", "Model", "Due", "Launch"], late.map((unit) =>
      [unit.order, unit.model, unit.due && dayAndTime(unit.due), unit.launch_at && dayAndTime(unit.launch_at)])),
    listCard("Waiting orders", "Every open order is in the plan.", ["Order", "Units", "Why it is not in the plan"], waiting.map((one) =>
      [one.order, number(one.units), one.reason])),
  );
}
