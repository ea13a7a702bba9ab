// Saying what happened on the line. Each form records one fact, and the next plan takes them all.
import { here, note } from "../address.js";
import { ask, write } from "../api.js";
import { box, card, hint, list } from "../dom.js";
import { asTyped, partsOf, valuesControl } from "../editing/features.js";
import { orderForm } from "../editing/order-form.js";
import {
  bound,
  buttons,
  draftForm,
  field,
  fields,
  input,
  linkButton,
  numberInput,
  select,
  submitButton,
  suggesting,
  timeInput,
} from "../forms.js";
import { say } from "../messages.js";
import { Objection, inPlainWords, nullIf } from "../refusals.js";
import { counted, dayAndTime, joined } from "../words.js";
import { describeStop, heldBy } from "./history.js";
import { launchOrder, launchPointed } from "./launching.js";

const RUSH_COST = 100; // for each place that it is late
const NEXT = "Plan again when you have said all that happened.";

/** @param {Board} board */
const nextLaunch = ({ next_launch: next, now }) => next ?? now;

/** As the plant's clock shows it. @param {Board} board */
const inAnHour = (board) =>
  new Date(Date.parse(`${[nextLaunch(board), board.now].sort()[1].slice(0, 16)}Z`) + 3600e3).toISOString();

/** @param {Line} line @param {string} moment as typed */
const hasPassed = (line, moment) => moment < line.board.now.slice(0, 16);

/** The time follows the line until the planner changes it. @param {Line} line @param {(board: Board) => string} timeOf */
function followingInput(line, timeOf, required = true) {
  const control = timeInput({ required });
  const follow = () => (control.defaultValue = timeOf(line.board).slice(0, 16));
  line.onChange(follow);
  follow();
  return control;
}

/** @type {(line: Line, values: Typing, name: string) => Child} */
const orderInput = (line, values, name) =>
  suggesting(bound(values, name, input({ required: true })), () => line.board.next_orders);

/** @type {(line: Line, title: string, action: string, draw: (values: Typing) => Child, record: (values: Typing) => Promise<unknown>, below?: Child) => Child} */
function eventCard(line, title, action, draw, record, below) {
  const unfinished = `"${title}" has been filled in, but not sent.`;
  return card(
    title,
    draftForm(
      `line ${line.name}\n${title}`,
      unfinished,
      (values) => [fields(draw(values)), buttons(submitButton(action))],
      record,
    ),
    below,
  );
}

/** @param {Line} line @param {string} path within the line's @param {string} done */
async function remove(line, path, done) {
  await write(`${line.path}/${path}`, undefined, { method: "DELETE" }).catch(nullIf(404));
  await line.refresh();
  say(done);
}

/** @param {Line} line */
function launched(line) {
  /** @param {Typing} values */
  const record = async ({ last, skipped = "" }) => {
    const { release } = line.board.state;
    /** @type {Schemas["FoundUnit"]} */
    const { order, number, of_its_order: units } = await line.get("unit", { text: last, whole: true });
    if (units > 1)
      throw new Objection(`${order} has ${units} units to launch. Pick the last one that went under Sequence.`);
    await launchPointed(line, { release, number, skipped: await line.idsOf(partsOf(skipped)) });
  };
  const next = line.live(() => {
    const {
      next_orders: [order],
      next_launch: at,
    } = line.board;
    return hint(at ? `The next is ${order}, on ${dayAndTime(at)}.` : "No released unit is left.");
  });
  return eventCard(
    line,
    "Units were launched as planned",
    "Report the launches",
    (values) => [
      field("Up to and with the order", orderInput(line, values, "last")),
      field("Except", bound(values, "skipped", input({ placeholder: "As in K12; K15" }))),
    ],
    record,
    next,
  );
}

/** @param {Line} line */
function outOfTurn(line) {
  return eventCard(
    line,
    "A unit went out of order",
    "Report the unit",
    (values) => [
      field("Its order", orderInput(line, values, "order")),
      field("Launched at", bound(values, "at", followingInput(line, nextLaunch))),
    ],
    async ({ order, at }) => launchOrder(line, (await line.idsOf([order.trim()]))[0], at),
    hint("Report the units that went before it first."),
  );
}

/** @param {Line} line */
function stop(line) {
  /** @param {Typing} values */
  const record = async (values) => {
    const { start = nextLaunch(line.board), minutes, reason = "" } = values;
    const { end } = await write(
      `${line.path}/stops`,
      { start, minutes, reason: reason.trim() || null },
      { about: JSON.stringify(values) },
    );
    await line.refresh();
    say(`The stop until ${dayAndTime(end)} is noted. ${NEXT}`);
  };
  const stops = line.live(() =>
    list(
      line.board.stops.map((one) => {
        const what = `the stop from ${dayAndTime(one.start)}`;
        return [
          describeStop(one),
          linkButton("Remove", `Remove ${what}`, () => remove(line, `stops/${one.id}`, `You have removed ${what}.`)),
        ];
      }),
      { id: "stops" },
    ),
  );
  return eventCard(
    line,
    "The line stood still",
    "Note the stop",
    (values) => [
      field("From", bound(values, "start", followingInput(line, nextLaunch))),
      field("For minutes", bound(values, "minutes", numberInput({ min: 1, max: 5e5, step: 1, required: true }))),
      field("Because", bound(values, "reason", input({ maxLength: 200 }))),
    ],
    record,
    stops,
  );
}

/** @param {Line} line @param {Schemas["Hold"]} hold */
function describeHold(line, hold) {
  const [what, until] = [heldBy(hold), hold.until ? `until ${dayAndTime(hold.until)}` : "until it is lifted"];
  const lift = () => remove(line, `holds/${hold.id}`, `The hold on ${what} is lifted. ${NEXT}`);
  return [
    `${what}, ${until}: ${counted(hold.units, "unit")}. ${hold.reason ?? ""}`,
    linkButton("Lift", `Lift the hold on ${what}`, lift),
  ];
}

/** @param {Line} line */
function missingPart(line) {
  const features = [...new Set([...line.vocabulary.known.keys(), "order"])];
  /** @param {Typing} values */
  const draw = (values) => {
    if (here().query.hold) Object.assign(values, { feature: "order", value: here().query.hold });
    note({ hold: null });
    return [
      field("Units with", bound(values, "feature", select([["", "Choose…"], ...features], { required: true }))),
      field("Value", valuesControl(values, line.vocabulary)),
      field("Until, if that is known", bound(values, "until", timeInput())),
      field("Reason", bound(values, "reason", input({ maxLength: 200 }))),
    ];
  };
  /** @param {Typing} values */
  const record = async ({ feature, value, until, reason = "" }) => {
    if (until && hasPassed(line, until))
      throw new Objection(`${dayAndTime(until)} has passed, so nothing would be held.`);
    const [what] =
      feature === "order"
        ? [{ orders: await line.idsOf([value ?? []].flat()) }]
        : await asTyped([{ feature, value }], line.vocabulary);
    const { units } = await write(`${line.path}/holds`, { ...what, until, reason: reason.trim() || null });
    await line.refresh();
    say(
      units
        ? `The hold picks ${counted(units, "open unit")}. ${NEXT}`
        : "The hold is placed, but picks no open unit. Check its value.",
    );
  };
  const holds = line.live(() =>
    list(
      line.board.holds.map((hold) => describeHold(line, hold)),
      { id: "holds" },
    ),
  );
  return eventCard(line, "A part is missing", "Hold these units", draw, record, holds);
}

/** An id that the line has would replace that order, so the change is tried first, and made only as it was tried.
 * @param {Line} line @param {Schemas["Order"]} order */
async function addOrder(line, order) {
  const [[id], body] = [await line.idsOf([order.id]), { orders: [order] }];
  const { added, version } = await ask(`${line.path}/orders?dry_run=true`, body);
  if (!added || id !== order.id) throw new Objection(`The line has an order ${id} already. Give this one another id.`);
  /** @type {Schemas["OrderChanges"]} */
  const { warnings } = await write(`${line.path}/orders`, body, { version });
  await line.refresh();
  const due = typeof order.due === "string" && order.due;
  const isLate = due && due < [line.board.now, nextLaunch(line.board)].sort()[1].slice(0, 16);
  say(
    joined([
      `The order ${id} is added.`,
      isLate && `▲ It is due on ${dayAndTime(due)}, before the next launch, so it will be late.`,
      ...warnings.map(inPlainWords),
      NEXT,
    ]),
  );
}

/** @param {Line} line */
function rushOrder(line) {
  const kind = {
    dueInput: () => followingInput(line, inAnHour, false),
    lateCost: RUSH_COST,
    action: "Add the rush order",
  };
  return card(
    "A rush order came",
    orderForm(`line ${line.name}\nrush`, line.board.saved.instance.models, line.vocabulary, kind, (order) =>
      addOrder(line, order),
    ),
  );
}

/** @param {Line} line */
export const eventsView = (line) => [
  box("thirds", launched(line), outOfTurn(line), stop(line)),
  box("halves", missingPart(line), rushOrder(line)),
];
