// Taking an order list: what it would change is shown first, and only that is then done.
import { nullIf } from "../api.js";
import { card, element, fill, hint, scrolling, table, warningList } from "../dom.js";
import { button, buttons, checkField, input, markUnfinished } from "../forms.js";
import { reporting, say } from "../messages.js";
import { LIST_OPTIONS } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { columnsOf, emptySource, sendSource } from "../reading/source.js";
import { counted, number } from "../words.js";
import { planLine } from "./planning.js";

const KINDS = { added: "New", changed: "Changed", removed: "Gone" };
const handedOver = new Map();

// For files that a new line was set up from, and that also hold orders.
export const offerOrders = (name, source) => handedOver.set(name, source);

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

const headerOf = (column) => column.slice(0, column.lastIndexOf(":"));

// The line's `columns`, with what the planner has said about this list.
function remembered(columns, source) {
  const { where, ...others } = source.options;
  const column = [...(columns.column ?? []).filter((one) => !source.corrections.has(headerOf(one))), ...columnsOf(source)];
  return { ...columns, ...others, ...(where && { where: [where] }), ...(column.length > 0 && { column }) };
}

export const describeColumns = (columns) => Object.entries(columns).flatMap(([name, value]) => [value].flat().filter(Boolean).map((one) => `${name} ${one}`));

function differences(preview) {
  const counts = Object.entries(KINDS).map(([kind, word]) => `${number(preview[kind])} ${word.toLowerCase()}`);
  const { differences: listed, added, changed, removed, unchanged } = preview;
  const rows = Object.keys(KINDS).reverse().flatMap((kind) => listed.filter((one) => one.kind === kind))
    .map((one) => [element("strong", {}, KINDS[one.kind]), one.order, one.message]);
  return [
    element("h2", { id: "order-counts" }, `${counts.join(", ")}, ${number(unchanged)} unchanged`),
    warningList(preview.warnings),
    rows.length > 0 && scrolling("What would change", table(["Change", "Order", "What"], rows), "scroll wrapping"),
    rows.length < added + changed + removed && hint(`The table has the first of each kind, ${counted(rows.length, "order")} in all.`),
  ];
}

// `startOver` is called once the list has been taken.
export function orderListForm(line, startOver) {
  const source = handedOver.get(line.name) ?? emptySource();
  const [outcome, isWhole] = [element("div"), input({ checked: true, name: "replace" })];
  const send = (query, headers) => sendSource(`${line.path}/orders`, source, { query: { replace: isWhole.checked, ...query }, headers });
  let reads = 0;

  async function take(preview, key) {
    if (!await send({}, { "If-Match": preview.tag, "Idempotency-Key": key }).catch(nullIf(412))) {
      await read();
      throw new Error("The line's orders have changed since this list was compared with them, so it was not taken. Look at the differences again.");
    }
    markUnfinished(outcome, null);
    if (source.corrections.size || Object.keys(source.options).length) await line.amend(({ columns }) => ({ columns: remembered(columns, source) }));
    await line.refresh();
    startOver();
    say(`The list is taken. The line has ${counted(line.board.open_orders, "open order")}.`);
  }

  async function read() {
    const turn = (reads += 1);
    fill(outcome);
    markUnfinished(outcome, source.files.length && "The order list has not been taken.");
    if (!source.files.length) return;
    const [preview, key] = [await send({ dry_run: true }), newKey()];
    if (turn !== reads) return;
    const takeAndPlan = () => take(preview, key).then(() => planLine(line));
    fill(outcome, element(
      "section", { className: "card" }, differences(preview),
      buttons(button("Take the list and plan", takeAndPlan, { className: "primary" }), button("Only take the list", () => take(preview, key))),
    ));
  }

  const { picker, tables, replace } = sourcePicker(source, { prompt: "Drop the order list here, or choose it", options: LIST_OPTIONS, takesStudy: false }, read);
  const known = line.live(({ columns }) => describeColumns(columns).length > 0 && hint(`Remembered for this line: ${describeColumns(columns).join("; ")}.`));
  isWhole.onchange = reporting(read);
  if (handedOver.delete(line.name)) replace(source.files);
  return {
    picker: card("The order list", picker, checkField("It has all open orders, so remove those that it lacks", isWhole), known),
    outcome: [outcome, tables],
  };
}
