// A saved line's open orders, and the list that changes them.
import { post } from "../api.js";
import { card, element, fill, hint, linkButton, scrolling, table } from "../dom.js";
import { extras } from "../editing/features.js";
import { field, input } from "../forms.js";
import { reporting, say } from "../messages.js";
import { counted, dayAndTime, number } from "../words.js";
import { orderListForm } from "./order-list.js";

const MOST_ORDERS = 100;

async function remove(line, id) {
  if (!confirm(`Remove the order ${id} from the line?`)) return;
  await post(`${line.path}/orders`, { remove: [id] });
  await line.refresh();
  say(`The order ${id} is removed.`);
}

function openOrders(line, { orders, units }, wanted) {
  const found = orders.filter((order) => !wanted || `${order.id} ${order.model} ${extras(order)}`.toLowerCase().includes(wanted));
  const planned = new Map(units.toReversed().map((unit) => [unit.order, unit.launch_at]));
  if (!found.length) return hint(orders.length ? "No order fits that." : "The line has no open orders.");
  const rows = found.slice(0, MOST_ORDERS).map((order) => [
    order.id, order.model, number(order.quantity - order.launched), extras(order),
    planned.get(order.id) ? dayAndTime(planned.get(order.id)) : "not in the release",
    linkButton("Remove", `Remove order ${order.id}`, reporting(() => remove(line, order.id))),
  ]);
  return [
    scrolling("Open orders", table(["Order", "Model", "Open", "Features and dates", "Next launch", "Change"], rows), "scroll wrapping"),
    found.length > MOST_ORDERS && hint(`The first ${MOST_ORDERS} of ${counted(found.length, "order")}. Search for the others.`),
  ];
}

export function bookView(line) {
  const [picker, outcome, search] = [element("div"), element("div"), input({ type: "search" })];
  const book = line.live((board) => openOrders(line, board, search.value.trim().toLowerCase()));
  function startOver() {
    const parts = orderListForm(line, startOver);
    fill(picker, parts.picker);
    fill(outcome, parts.outcome);
  }
  search.oninput = book.redraw;
  startOver();
  return element(
    "div", { className: "with-side" }, picker,
    element("div", {}, outcome, card("Open orders", element("div", { className: "inline" }, field("Search", search)), book)),
  );
}
