// Saying what happened on the line. Each form records one fact, and the next plan takes them all.
import { here } from "../address.js";
import { call, json, nullIf, post } from "../api.js";
import { card, element, hint, linkButton } from "../dom.js";
import { featuresOf, picked, valuesControl } from "../editing/features.js";
import { orderForm } from "../editing/order-form.js";
import { buttons, field, fields, form, input, numberInput, select, submitButton, suggesting, timeInput } from "../forms.js";
import { reporting, say } from "../messages.js";
import { counted, dayAndTime, someOf } from "../words.js";
import { launchOutOfTurn, launchUpTo } from "./launching.js";

const RUSH_COST = 100; // for each place that it is late
const NEXT = "Plan again when you have said all that happened.";

const names = (text) => text.split(";").map((name) => name.trim()).filter(Boolean);

const nextLaunch = ({ units, now }) => units[0]?.launch_at ?? now;

// The form is emptied once its fact is recorded.
function eventForm(title, action, record, ...children) {
  const send = async ({ target }) => {
    await record();
    target.reset();
  };
  return card(title, form(send, `"${title}" has been filled in, but not sent.`, children, buttons(submitButton(action, ""))));
}

// A time as the plant's clock shows it, so many minutes later.
const later = (moment, minutes) => new Date(Date.parse(`${moment.slice(0, 16)}Z`) + 60e3 * minutes).toISOString().slice(0, 16);

const withinAnHour = (board) => later([nextLaunch(board), board.now].sort()[1], 60);

// The time follows the line until the planner changes it.
function followingInput(line, timeOf, properties) {
  const control = timeInput(properties);
  const follow = () => { control.defaultValue = timeOf(line.board).slice(0, 16); };
  line.onChange(follow);
  follow();
  return control;
}

function launched(line) {
  const [last, skipped] = [input({ name: "last", required: true }), input({ name: "skipped", placeholder: "As in K12; K15" })];
  const record = () => {
    const [unit, ...others] = line.board.units.filter((one) => one.order === last.value.trim());
    if (others.length) throw new Error(`${unit.order} has ${others.length + 1} units to launch. Pick the last one that went under Sequence.`);
    if (!unit) throw new Error(`The released sequence has no unit of ${last.value} that is still to launch.`);
    return launchUpTo(line, unit, names(skipped.value));
  };
  return eventForm(
    "Units were launched as planned", "Report the launches", record,
    fields(field("Up to and with the order", suggesting(last, () => new Set(line.board.units.map((unit) => unit.order)))), field("Except", skipped)),
    line.live(({ units: [next] }) => hint(next?.launch_at ? `The next is ${next.order}, at ${dayAndTime(next.launch_at)}.` : "No released unit is left.")),
  );
}

function outOfTurn(line) {
  const [order, time] = [input({ name: "order", required: true }), followingInput(line, nextLaunch, { name: "at", required: true })];
  return eventForm(
    "A unit went out of order", "Report the unit", () => launchOutOfTurn(line, order.value.trim(), time.value === time.defaultValue ? null : time.value),
    fields(field("Its order", suggesting(order, () => line.board.orders.map((one) => one.id))), field("Launched at", time)),
    hint("Report the units that went before it first."),
  );
}

function describeStop(line, { id, start, end }) {
  const remove = async () => {
    await call(`${line.path}/stops/${id}`, { method: "DELETE" }).catch(nullIf(404));
    await line.refresh();
    say(`The stop from ${dayAndTime(start)} is removed.`);
  };
  return element("li", {}, `${dayAndTime(start)} until ${dayAndTime(end)}. `, linkButton("Remove", `Remove the stop from ${dayAndTime(start)}`, reporting(remove)));
}

function stop(line) {
  const start = followingInput(line, nextLaunch, { name: "start", required: true });
  const minutes = numberInput({ name: "minutes", min: 1, max: 5e5, step: 1, required: true });
  const record = async () => {
    const { end } = await post(`${line.path}/stops`, { start: start.value, minutes: minutes.valueAsNumber });
    await line.refresh();
    say(`The stop until ${dayAndTime(end)} is noted. ${NEXT}`);
  };
  const node = eventForm("The line stood still", "Note the stop", record, fields(field("From", start), field("For minutes", minutes)));
  node.append(line.live((board) => element("ul", { id: "stops" }, board.stops.map((one) => describeStop(line, one)))));
  return node;
}

function describeHold(line, hold) {
  const what = hold.orders ? someOf(hold.orders) : picked(hold);
  const lift = async () => {
    await call(`${line.path}/holds/${hold.id}`, { method: "DELETE" }).catch(nullIf(404));
    await line.refresh();
    say(`The hold on ${what} is lifted. ${NEXT}`);
  };
  const until = hold.until ? `until ${dayAndTime(hold.until)}` : "until it is lifted";
  return element("li", {}, `${what}, ${until}: ${counted(hold.units, "unit")}. ${hold.reason ?? ""}`, linkButton("Lift", `Lift the hold on ${what}`, reporting(lift)));
}

function missingPart(line) {
  const features = featuresOf(line.board.instance);
  const feature = select([...features.keys()], { name: "feature" });
  const values = valuesControl(null, () => features.get(feature.value));
  const [until, reason] = [timeInput({ name: "until" }), input({ name: "reason", maxLength: 200 })];
  values.control.name = "value";
  if (here().query.hold) [feature.value, values.control.value] = ["order", here().query.hold];
  const record = async () => {
    if (until.value && until.value < line.board.now.slice(0, 16)) throw new Error(`${dayAndTime(until.value)} has passed, so nothing would be held.`);
    const what = feature.value === "order" ? { orders: names(values.control.value) } : { feature: feature.value, value: values.read() };
    const { units } = await post(`${line.path}/holds`, { ...what, until: until.value || null, reason: reason.value.trim() || null });
    await line.refresh();
    say(units ? `The hold picks ${counted(units, "open unit")}. ${NEXT}` : "The hold is placed, but picks no open unit. Check its value.");
  };
  const holds = line.live((board) => element("ul", { id: "holds" }, board.holds.map((hold) => describeHold(line, hold))));
  const node = eventForm(
    "A part is missing", "Hold these units", record,
    fields(field("Units with", feature), field("Value", values.nodes), field("Until, if that is known", until), field("Reason", reason)),
  );
  node.append(holds);
  return node;
}

// An id that the line has would replace that order, so the change is tried first, and made only as it was tried.
async function addOrder(line, order) {
  const request = { method: "POST", body: JSON.stringify({ orders: [order] }) };
  const tried = await call(`${line.path}/orders?dry_run=true`, request);
  if (!(await tried.json()).added) throw new Error(`The line has an order ${order.id} already. Give this one another id.`);
  const { warnings } = await json(`${line.path}/orders`, { ...request, headers: { "If-Match": tried.headers.get("ETag") } });
  await line.refresh();
  say([`The order ${order.id} is added.`, ...warnings, NEXT].join(" "));
}

function rushOrder(line) {
  const settings = { due: followingInput(line, withinAnHour, { name: "due" }), lateCost: RUSH_COST, action: "Add the rush order" };
  return card("A rush order came", orderForm(line.board.instance, settings, (order) => addOrder(line, order)));
}

export const eventsView = (line) => [
  element("div", { className: "thirds" }, launched(line), outOfTurn(line), stop(line)),
  element("div", { className: "halves" }, missingPart(line), rushOrder(line)),
];
