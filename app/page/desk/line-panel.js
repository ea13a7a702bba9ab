// The line on the desk: its files, what was read from them, and ways to change its quantities, orders and rules.
import { download, get } from "../api.js";
import { box, card, element, fill, folded, hint, list, scrolling, table } from "../dom.js";
import { featuresAndDates, vocabularyOf } from "../editing/features.js";
import { orderForm } from "../editing/order-form.js";
import { rulesEditor, withRule } from "../editing/rules.js";
import { describeExtra, timesTable } from "../editing/times.js";
import {
  field,
  fields,
  input,
  linkButton,
  markUnfinished,
  numberInput,
  select,
  timeInput,
  warningList,
} from "../forms.js";
import { reporting } from "../messages.js";
import { DAY_OPTIONS } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { Objection } from "../refusals.js";
import { counted, unitsAndGaps } from "../words.js";

/** @typedef {(description: string, changesTo: import("./desk.js").Edit["changesTo"]) => Promise<void>} EditByField */

const MOST_ORDERS = 50;
/** @type {Choice[]} */
const EXAMPLES = [
  ["", "Pick one…"],
  ["small-line", "Small line"],
  ["early-shift", "Early shift"],
  ["paint-and-options", "Paint batches and spacing rules"],
  ["rules-only", "Rules only, with no stations"],
  ["order-day", "A day of 1,000 orders"],
];
const WELCOME =
  "Hand over what you have: a table of times, an order list, a routing, a time study. They may be sheets of one workbook, " +
  "or separate files. Check what was read, and then solve.";

/** For the `demand` of a model or the `quantity` of an order.
 * @type {(edit: EditByField, label: string, value: number, name: ["demand" | "quantity", string]) => HTMLInputElement} */
function quantityInput(edit, label, value, [kind, name]) {
  const control = numberInput({ step: 1, value, ariaLabel: label, className: "quantity" });
  control.onchange = () => {
    const wanted = control.valueAsNumber;
    return edit(`${label}: ${wanted} instead of ${value}.`, () => ({ [kind]: { [name]: wanted } }));
  };
  return control;
}

/** @param {Desk} desk @param {DeskLine} line @param {EditByField} edit */
function factsCard({ job, draft }, { instance, facts }, edit) {
  const { models, orders = [], extra_times: extras = [] } = instance;
  const ordered = Map.groupBy(orders, (order) => order.model);
  /** @type {import("../editing/times.js").Column[]} */
  const columns = [
    [
      orders.length ? "Demand besides orders" : "Demand",
      ({ name, demand = 0, orders: ids }) =>
        ids ? demand : quantityInput(edit, `Demand of ${name}`, demand, ["demand", name]),
    ],
  ];
  if (orders.length)
    columns.push([
      "In orders",
      ({ name }) => (ordered.get(name) ?? []).reduce((sum, one) => sum + (one.quantity ?? 1), 0),
    ]);
  if (models.some(featuresAndDates)) columns.push(["Features", featuresAndDates]);
  return element(
    "section",
    { id: "preview", className: "card" },
    element("h2", {}, job ? "The line" : "What was read"),
    element("p", { id: "preview-facts" }, facts),
    warningList(draft.warnings, { id: "preview-warnings" }),
    element("div", { id: "preview-table" }, timesTable(instance, columns)),
    list(
      extras.map((extra) => describeExtra(extra, instance)),
      { id: "preview-extras" },
    ),
  );
}

/** @param {Desk} desk @param {Instance} instance @param {string} search @param {EditByField} edit */
function orderTable(desk, { models, orders = [] }, search, edit) {
  const listed = models.flatMap((model) =>
    (model.orders ?? []).map((id) => ({ id, model: model.name, quantity: undefined })),
  );
  const all = [...listed, ...orders.map((order) => ({ quantity: 1, ...order }))];
  const found = all.filter(
    (order) => !search || `${order.id} ${order.model} ${featuresAndDates(order)}`.toLowerCase().includes(search),
  );
  if (!found.length) return all.length > 0 && hint("No order fits that.");
  const rows = found
    .slice(0, MOST_ORDERS)
    .map((order) => [
      order.id,
      order.model,
      order.quantity === undefined
        ? 1
        : quantityInput(edit, `Quantity of ${order.id}`, order.quantity, ["quantity", order.id]),
      featuresAndDates(order),
      linkButton("Remove", `Remove order ${order.id}`, () =>
        desk.edit(`Order ${order.id} is removed.`, () => ({ remove: [order.id] })),
      ),
    ]);
  return [
    scrolling("Orders", table(["Order", "Model", "Quantity", "Features and dates", "Change"], rows)),
    found.length > MOST_ORDERS &&
      hint(`The first ${MOST_ORDERS} of ${counted(found.length, "order")}. Search for the others.`),
  ];
}

/** @param {Desk} desk @param {EditByField} edit */
function ordersCard(desk, edit) {
  const [{ draft }, search, place] = [
    desk,
    input({ id: "order-filter", type: "search" }),
    element("div", { id: "order-form" }),
  ];
  const orders = desk.live(
    () => draft.line && orderTable(desk, draft.line.instance, search.value.trim().toLowerCase(), edit),
  );
  const searching = box("inline", field("Search", search));
  let shape = "";

  // The form is left alone for as long as the line has the same fields.
  function offerForm() {
    if (!draft.line) return;
    const [{ models, start_time: start }, vocabulary] = [draft.line.instance, vocabularyOf(draft.line.instance)];
    searching.hidden = !vocabulary.known.has("order");
    if (
      shape ===
      (shape = JSON.stringify([
        models.map((model) => model.name),
        [...vocabulary.known.keys()].filter((name) => name !== "order").sort(),
        start,
      ]))
    )
      return;
    const dueInput = () =>
      input({ placeholder: start ? `Position, or ${start.slice(0, 16).replace("T", " ")}` : "Position" });
    fill(
      place,
      orderForm(`${desk.key}\norder`, models, vocabulary, { dueInput, lateCost: 1, action: "Add the order" }, (order) =>
        desk.edit(`Order ${order.id} is added.`, () => ({ add: [order] })),
      ),
    );
  }

  search.oninput = orders.redraw;
  desk.onChange(offerForm);
  offerForm();
  const adding = Object.assign(folded("Add an order", place), {
    open: Boolean(place.querySelector("[data-unfinished]")),
  });
  return card("Orders", searching, Object.assign(orders, { id: "preview-orders" }), adding);
}

/** @param {Desk} desk */
function rulesCard(desk) {
  const line = () => {
    const instance = desk.draft.line?.instance ?? { models: [] };
    return {
      rules: instance.rules ?? [],
      vocabulary: vocabularyOf(instance),
      unit: instance.time_unit,
      hasClock: Boolean(instance.start_time),
    };
  };
  const editor = rulesEditor(`${desk.key}\nrule`, line, (change) =>
    desk.edit(
      `A rule is ${!change.rule ? "removed" : change.old ? "changed" : "added"}: ${change.text}.`,
      ({ rules }) => ({ rules: withRule(rules, change) }),
    ),
  );
  desk.onChange(editor.show);
  return card("Rules", editor.node);
}

/** Freezing the start of a job's plan. @param {Desk} desk @param {Result} result @param {EditByField} edit */
function keepingCard(desk, result, edit) {
  const [count, time] = [numberInput({ id: "keep-count", step: 1 }), timeInput({ id: "keep-time" })];
  const launches = () => (desk.draft.moves.at(-1)?.result ?? result).launch_at ?? [];
  /** @param {number} kept */
  const keep = (kept) => {
    const names = desk.plan?.names ?? [];
    return edit(`Keep the first ${counted(kept, names.includes(null) ? "position" : "unit")} as planned.`, () => {
      if (!Number.isInteger(kept) || kept < 0 || kept > names.length)
        throw new Objection(`The plan has ${unitsAndGaps(names)}.`);
      return { frozen: names.slice(0, kept) };
    });
  };
  const follow = () => {
    const kept = desk.draft.line?.instance.frozen?.length ?? 0;
    count.value = String(kept);
    if (document.activeElement !== time) time.value = launches()[kept - 1]?.slice(0, 16) ?? "";
  };
  count.onchange = () => keep(count.valueAsNumber || 0);
  time.onchange = () => time.value && keep(launches().filter((launch) => launch.slice(0, 16) <= time.value).length);
  desk.onChange(follow);
  follow();
  return card(
    "What has been launched",
    fields(field("Keep the first units", count), result.launch_at && field("Or all that are launched by", time)),
  );
}

/** @param {Desk} desk */
export function linePanel(desk) {
  const { draft, job } = desk;
  const prompt = job ? "Drop other files here, or choose them" : "Drop the line's files here, or choose them";
  const files = sourcePicker(draft.source, { prompt, options: DAY_OPTIONS }, () => desk.readAgain());
  const [example, welcome, line] = [
    select(EXAMPLES, { id: "example" }),
    element("p", { id: "welcome" }, WELCOME),
    element("div"),
  ];
  example.onchange = reporting(async () => {
    const [{ value, text }] = example.selectedOptions;
    const content = value && JSON.stringify(await get(`page/examples/${value}.json`));
    if (content && value === example.value) await files.replace([new File([content], text)]);
  });

  // A refused value leaves its field, since every field is then drawn again. The next Solve says so, in case it was missed.
  /** @type {EditByField} */
  const edit = reporting(async (description, changesTo) => {
    markUnfinished(line, null);
    await desk.edit(description, changesTo).catch((error) => {
      markUnfinished(line, `This was refused: ${description} ${error.message}`);
      throw error;
    });
  });

  const facts = desk.live(() => draft.line && factsCard(desk, draft.line, edit));
  fill(
    line,
    job?.result?.repeats === 1 && keepingCard(desk, job.result, edit),
    facts,
    ordersCard(desk, edit),
    rulesCard(desk),
  );
  const template = element(
    "p",
    {},
    linkButton("Download a template", null, () => download("v1/imports/template")),
  );
  const node = box(
    "with-side",
    element("div", {}, card("Files", welcome, files.picker, field("Or an example", example), template)),
    element("div", {}, files.asking, line, files.tables),
  );
  const follow = () => {
    const [first] = draft.source.files;
    [line.hidden, welcome.hidden] = [!draft.line, Boolean(job ?? first)];
    node.classList.toggle("empty", !draft.line && !first);
    if (first?.name !== example.selectedOptions[0].text) example.value = "";
  };
  desk.onChange(follow);
  follow();
  return node;
}
