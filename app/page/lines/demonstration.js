// An invented line with a week of orders, made through the API as any other.
import { lineAddress } from "../address.js";
import { call, json, linePath, post } from "../api.js";
import { hasEnded } from "../job/progress.js";
import { goAndSay, say } from "../messages.js";

const [DAYS, ORDERS_A_DAY, SECONDS] = [5, 180, 3];
const MODELS = { Sedan: 0.45, Estate: 0.35, Van: 0.2 };
const COLOURS = { white: 0.28, black: 0.22, grey: 0.2, blue: 0.13, red: 0.1, green: 0.07 };
const OPTIONS = { sunroof: 0.25, hybrid: 0.27, towbar: 0.18 };

// The working days after today.
function* workingDays() {
  const now = new Date();
  for (let ahead = 1; ; ahead += 1) {
    const day = new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + ahead));
    if (day.getUTCDay() % 6) yield day.toISOString().slice(0, 10);
  }
}

// The same on every visit. Each day's orders are due a day after there is room for them.
function weekOfOrders() {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const pick = (shares) => {
    let left = random();
    return Object.keys(shares).find((name) => (left -= shares[name]) < 0) ?? Object.keys(shares)[0];
  };
  const [calendar, orders] = [workingDays(), []];
  calendar.next();
  for (let day = 0; day < DAYS; day += 1) {
    const due = calendar.next().value;
    for (let turn = 0; turn < ORDERS_A_DAY; turn += 1) {
      const options = Object.keys(OPTIONS).filter((name) => random() < OPTIONS[name]).map((name) => [name, true]);
      const features = { colour: pick(COLOURS), ...Object.fromEntries(options) };
      orders.push({ id: `K${1001 + orders.length}`, model: pick(MODELS), features, due, late_cost: 50 });
    }
  }
  return orders;
}

async function freeName() {
  const taken = new Set((await json("v1/lines")).items.map((line) => line.name));
  let name = "Demonstration";
  for (let count = 2; taken.has(name); count += 1) name = `Demonstration ${count}`;
  return name;
}

export async function demonstrate() {
  say("Saving the line and its orders…");
  const [name, plant] = await Promise.all([freeName(), json("page/examples/demonstration.json")]);
  const instance = { ...plant, time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  const path = linePath(name);
  await call(path, { method: "PUT", headers: { "If-None-Match": "*" }, body: JSON.stringify({ instance, solver: { time_limit: SECONDS } }) });
  await post(`${path}/orders`, { orders: weekOfOrders() });
  say("Planning the week…");
  let job = await post(`${path}/plans`, { priority: "high", start_time: `${workingDays().next().value}T06:00` });
  while (!hasEnded(job)) {
    job = await json(`v1/jobs/${job.id}?wait=2`);
    say(job.status === "queued" ? "Waiting for a worker. At its very first start, one needs up to a minute to get ready." : "Planning the week…");
  }
  await post(`${path}/releases`, { job: job.id, note: "The first week" });
  goAndSay(lineAddress(name), "The week is planned and released. Next, try a stop or a rush order under What happened.");
}
