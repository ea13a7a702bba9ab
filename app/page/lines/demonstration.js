// Two invented lines with a week of orders, made through the API as any other.
import { go, lineAddress } from "../address.js";
import { get, linePath, newKey, write } from "../api.js";
import { hasEnded } from "../job/progress.js";
import { say } from "../messages.js";
import { Refusal, nullIf } from "../refusals.js";

/** @typedef {{name: string, days: string[], key: string}} Unfinished Its line and orders are saved, and its week is not released yet. */
/** @typedef {(due: string, random: () => number) => Omit<Schemas["LineOrder"], "id">} Draw */

const DAYS = 5;
// The first plan ends by its work and not by the clock, so it is as good on a busy machine.
const FIRST_SEARCH = { max_iterations: 700_000, time_limit: 120 };
const COLOURS = { white: 0.28, black: 0.22, grey: 0.2, blue: 0.13, red: 0.1, green: 0.07 };
const OPTIONS = { sunroof: 0.25, hybrid: 0.27, towbar: 0.18 };
const APPLIANCES = {
  "Fridge 140": 0.22,
  "Fridge 200": 0.18,
  "Freezer 90": 0.2,
  "Combi 300": 0.2,
  "Combi 380": 0.1,
  "Wine 40": 0.1,
};

/** @param {Record<string, number>} shares @param {number} draw from 0 to 1 */
const pick = (shares, draw) => Object.keys(shares).find((name) => (draw -= shares[name]) < 0) ?? Object.keys(shares)[0];

/** @type {Record<"car" | "appliance", {name: string, prefix: string, ordersADay: number, order: Draw}>} */
const KINDS = {
  car: {
    name: "Car line",
    prefix: "K",
    ordersADay: 180,
    order(due, random) {
      const options = Object.entries(OPTIONS).flatMap(([name, share]) => (random() < share ? [[name, true]] : []));
      const features = { colour: pick(COLOURS, random()), ...Object.fromEntries(options) };
      return { model: pick({ Sedan: 0.45, Estate: 0.35, Van: 0.2 }, random()), features, due, late_cost: 50 };
    },
  },
  appliance: {
    name: "Appliance line",
    prefix: "A",
    ordersADay: 8,
    order: (due, random) => ({ model: pick(APPLIANCES, random()), quantity: 40 + 10 * Math.floor(5 * random()), due }),
  },
};

/** The next working days after today. @param {number} count */
function workingDays(count) {
  const now = new Date();
  const days = Array.from(
    { length: 2 * count },
    (_, ahead) => new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + 1 + ahead)),
  );
  return days
    .filter((day) => day.getUTCDay() % 6)
    .slice(0, count)
    .map((day) => day.toISOString().slice(0, 10));
}

/** The same on every visit. Each day's orders are due a day after there is room for them. @param {keyof KINDS} kind @param {string[]} days */
function weekOfOrders(kind, days) {
  const { prefix, ordersADay, order } = KINDS[kind];
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: DAYS * ordersADay }, (_, at) => ({
    id: `${prefix}${1001 + at}`,
    ...order(days[1 + Math.floor(at / ordersADay)], random),
  }));
}

/** Its parts come twice a day. @param {Rule} rule @param {string[]} days */
function dated(rule, days) {
  const deliveries = days.flatMap((day) => [
    { at: `${day}T09:30`, quantity: 260 },
    { at: `${day}T16:00`, quantity: 300 },
  ]);
  return rule.type === "supply" ? { ...rule, since: `${days[0]}T05:00`, deliveries } : rule;
}

/** @param {string} wanted */
async function freeName(wanted) {
  /** @type {Schemas["LineList"]} */
  const { items } = await get("v1/lines");
  let name = wanted;
  for (let count = 2; items.some((line) => line.name === name); count += 1) name = `${wanted} ${count}`;
  return name;
}

/** @returns {Unfinished | null} */
const unfinished = () => JSON.parse(localStorage.demonstration ?? "null");

/** @param {string} name */
export const isBeingPlanned = (name) => unfinished()?.name === name;

/** Plans and releases the week. Its keys outlast a reload, so it goes on where it was and does nothing twice. */
export async function resumeDemonstration() {
  const wanted = unfinished();
  if (!wanted) return;
  const [{ name, days, key }, path] = [wanted, linePath(wanted.name)];
  const finish = () => isBeingPlanned(name) && localStorage.removeItem("demonstration");
  try {
    let job = await write(
      `${path}/plans`,
      { priority: "high", start_time: `${days[0]}T06:00`, solver: FIRST_SEARCH },
      { key },
    );
    while (!hasEnded(job)) job = await get(`v1/jobs/${job.id}`, { wait: 10 });
    await write(`${path}/releases`, { job: job.id, note: "The first week" }, { key });
    finish();
    say(`The week of ${name} is planned and released. Next, try a stop or a rush order under What happened.`);
  } catch (error) {
    if (error instanceof Refusal && error.status < 500) finish();
    nullIf(404, "stale")(error); // The planner has deleted the line, or has been quicker.
  }
}

/** @param {keyof KINDS} kind */
export async function demonstrate(kind) {
  const [from, days] = [location.hash, workingDays(DAYS + 1)];
  /** @type {[string, Plant]} */
  const [name, plant] = await Promise.all([freeName(KINDS[kind].name), get(`page/examples/${kind}-line.json`)]);
  const instance = {
    ...plant,
    rules: plant.rules?.map((rule) => dated(rule, days)),
    time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
  await write(linePath(name), { instance, solver: { time_limit: 3 }, keep: 6 }, { method: "PUT", version: null });
  await write(`${linePath(name)}/orders`, { orders: weekOfOrders(kind, days) });
  localStorage.demonstration = JSON.stringify({ name, days, key: newKey() });
  if (location.hash === from) go(lineAddress(name));
  resumeDemonstration();
}
