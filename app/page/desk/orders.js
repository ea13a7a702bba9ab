// Listing, adding and removing orders.
import { changeLine, desk, onLineChange } from "./desk.js";
import { byId, counted, element, fillTable, linkButton } from "../dom.js";
import { onSubmit, reporting } from "../errors.js";
import { shownValue } from "../plan/units.js";
import { extras, keepingFocus, quantityInput } from "./cells.js";
import { featuresOf, typedPosition, typedValue } from "../editing/features.js";

const MOST_ORDERS = 50;
const MOST_FEATURES = 24;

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
  byId("orders-note").textContent = found.length > MOST_ORDERS ? `The first ${MOST_ORDERS} of ${counted(found.length, "order")}. Search for the others.`
    : found.length ? "" : "No order fits that.";
}

function offerFields() {
  const { models } = desk.instance;
  const features = [...featuresOf(desk.instance)].filter(([name]) => !["model", "order"].includes(name)).slice(0, MOST_FEATURES);
  byId("order-model").replaceChildren(...models.map((model) => element("option", { value: model.name }, model.name)));
  byId("order-due").placeholder = desk.instance.start_time ? `Position, or ${desk.instance.start_time.slice(0, 16).replace("T", " ")}` : "Position";
  byId("order-features").replaceChildren(...features.map(([name, values], at) => {
    const input = element("input", { name, placeholder: "As the model" });
    const options = [...values].slice(0, 200).map((value) => element("option", { value: shownValue(value) }));
    input.setAttribute("list", `values-${at}`);
    return element("label", {}, name, input, element("datalist", { id: `values-${at}` }, ...options));
  }));
}

onSubmit("order-form", async (form) => {
  const [known, due] = [featuresOf(desk.instance), byId("order-due").value.trim()];
  const given = [...byId("order-features").querySelectorAll("input")].filter((input) => input.value.trim());
  const order = {
    id: byId("order-id").value.trim(),
    model: byId("order-model").value,
    quantity: byId("order-quantity").valueAsNumber,
    features: Object.fromEntries(given.map(({ name, value }) => [name, typedValue(value.trim(), known.get(name))])),
    ...(due && { due: typedPosition(due, desk.instance), late_cost: byId("order-late-cost").valueAsNumber }),
  };
  await changeLine(`Order ${order.id} is added.`, () => ({ add: [order] }));
  form.reset();
});
byId("order-filter").oninput = listOrders;
onLineChange(() => {
  if (!desk.instance) {
    byId("order-filter").value = "";
    return;
  }
  keepingFocus(listOrders);
  offerFields();
});
