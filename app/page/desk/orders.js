// Listing, adding and removing the orders of the line on the desk.
import { byId, fill, fillTable, keepingPlace, linkButton } from "../dom.js";
import { extras, optionsOf } from "../editing/features.js";
import { orderForm } from "../editing/order-form.js";
import { input } from "../forms.js";
import { reporting } from "../messages.js";
import { counted } from "../words.js";
import { changeLine, desk, onLineChange } from "./desk.js";
import { quantityInput } from "./fields.js";

const MOST_ORDERS = 50;

let formIsFor = null;

const remove = (id) => changeLine(`Order ${id} is removed.`, () => ({ remove: [id] }));

function listOrders() {
  const { models, orders = [] } = desk.instance;
  const all = [...models.flatMap((model) => (model.orders ?? []).map((id) => ({ id, model: model.name, isListed: true }))), ...orders];
  const wanted = byId("order-filter").value.trim().toLowerCase();
  const found = all.filter((order) => !wanted || `${order.id} ${order.model} ${extras(order)}`.toLowerCase().includes(wanted));
  byId("order-list").hidden = !all.length;
  fillTable("preview-orders", ["Order", "Model", "Quantity", "Features and dates", "Change"], found.slice(0, MOST_ORDERS).map((order) => [
    order.id,
    order.model,
    order.isListed ? 1 : quantityInput(`Quantity of ${order.id}`, order.quantity ?? 1, "quantity", order.id),
    extras(order),
    linkButton("Remove", `Remove order ${order.id}`, reporting(() => remove(order.id))),
  ]));
  byId("orders-note").textContent = found.length > MOST_ORDERS ? `The first ${MOST_ORDERS} of ${counted(found.length, "order")}. Search for the others.` : "";
  if (!found.length) byId("orders-note").textContent = "No order fits that.";
}

// What has been typed stays, as long as the line has the same fields.
function offerForm(instance) {
  const shape = JSON.stringify([instance.models.map((model) => model.name), [...optionsOf(instance).keys()].sort(), instance.start_time]);
  if (shape === formIsFor) return;
  formIsFor = shape;
  const due = input({ name: "due", placeholder: instance.start_time ? `Position, or ${instance.start_time.slice(0, 16).replace("T", " ")}` : "Position" });
  fill(byId("order-form"), orderForm(instance, { due, lateCost: 1, action: "Add the order" }, (order) =>
    changeLine(`Order ${order.id} is added.`, () => ({ add: [order] }))));
}

byId("order-filter").oninput = listOrders;
onLineChange(() => {
  if (!desk.draft) {
    [byId("order-filter").value, formIsFor] = ["", null];
    fill(byId("order-form"));
  }
  if (!desk.instance) return;
  keepingPlace(byId("preview-orders"), listOrders);
  offerForm(desk.instance);
});
