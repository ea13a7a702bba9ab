// A saved line's open orders, and the list that changes them.
import { write } from "../api.js";
import { box, card, element, hint, scrolling, table } from "../dom.js";
import { featuresAndDates } from "../editing/features.js";
import { field, input, linkButton } from "../forms.js";
import { say } from "../messages.js";
import { counted, dayAndTime, number } from "../words.js";
import { orderLink } from "./order.js";
import { orderListForm } from "./order-list.js";

/** @param {Line} line @param {string} id */
async function remove(line, id) {
  if (!confirm(`Remove the order ${id} from the line?`)) return;
  await write(`${line.path}/orders`, { remove: [id] });
  await line.refresh();
  say(`The order ${id} is removed.`);
}

/** @param {Line} line @param {Schemas["OpenOrders"]} found */
function openOrders(line, { count, orders }) {
  if (!count) return hint(line.board.state.open_orders ? "No order fits that." : "The line has no open orders.");
  const rows = orders.map(({ order, left, next_launch: next }) => {
    const own = /** @type {Schemas["Order"]} */ (order);
    return [
      orderLink(line, own.id),
      own.model,
      number(left),
      featuresAndDates(own),
      next ? dayAndTime(next) : "not in the release",
      linkButton("Remove", `Remove order ${own.id}`, () => remove(line, own.id)),
    ];
  });
  return [
    scrolling(
      "Open orders",
      table(["Order", "Model", "Open", "Features and dates", "Next launch", "Change"], rows),
      "wrapping",
    ),
    count > rows.length && hint(`The first ${rows.length} of ${counted(count, "order")}. Search for the others.`),
  ];
}

/** @param {Line} line */
export async function bookView(line) {
  const search = input({ type: "search", maxLength: 200 });
  const book = await line.loaded(
    () => line.get("orders", { search: search.value }),
    (found) => openOrders(line, found),
  );
  const { picker, outcome } = orderListForm(line);
  let typing = 0;
  search.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(book.redraw, 200);
  };
  return box(
    "with-side",
    picker,
    element("div", {}, outcome, card("Open orders", box("inline", field("Search", search)), book)),
  );
}
