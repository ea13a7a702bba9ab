// A buffer before the line: its lanes, the unit to pull and why, and what two sizes of it would be worth.
// The service does not know what stands in a buffer, so the address keeps that.
import { here, note } from "../address.js";
import { ask, get } from "../api.js";
import { card, element, fill, folded, hint, list, scrolling, table } from "../dom.js";
import { partsOf } from "../editing/features.js";
import { button, buttons, field, fields, form, input, numberInput, submitButton, suggesting } from "../forms.js";
import { reporting, say } from "../messages.js";
import { Objection, Refusal, inPlainWords, nullIf } from "../refusals.js";
import { launchOrder } from "./launching.js";
import { orderLink } from "./order.js";

/** @typedef {{lanes: string[][], lane_length: number}} Contents Each lane has its head first. */

const SIZE = { min: 1, max: 30, step: 1, required: true };

/** @returns {Contents} */
function contents() {
  const { lanes = "\n\n", length = 4 } = here().query;
  return { lanes: lanes.split("\n").map((lane) => lane.split("\t").filter(Boolean)), lane_length: Number(length) };
}

/** @param {Line} line @param {Contents} buffer @param {number | null | undefined} pulled the lane, from 1 */
function lanesPicture(line, { lanes, lane_length: length }, pulled) {
  const rows = lanes.map((lane, at) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, `Lane ${at + 1}`),
      Array.from({ length: Math.max(length, lane.length) }, (_, place) => {
        const isPulled = pulled === at + 1 && place === 0;
        return element(
          "td",
          { className: isPulled ? "pulled" : lane[place] ? "taken" : "" },
          isPulled && "◀ ",
          lane[place] && orderLink(line, lane[place]),
        );
      }),
    ),
  );
  return scrolling(
    "The lanes",
    table(["Lane", "Head", ...Array.from({ length: length - 1 }, (_, at) => at + 2)], rows),
    "buffer",
  );
}

/** @param {Line} line @param {Schemas["Pull"]} pull @param {(lanes: string[][]) => Promise<unknown>} change */
function pullAdvice(line, { choice: { order, lane, gap, then }, why }, change) {
  const launch = async () => {
    const { lanes } = contents();
    if (order) await launchOrder(line, order);
    await change(lanes.map((own, at) => (at + 1 === lane ? own.slice(1) : own)));
  };
  return [
    element(
      "h3",
      { id: "pull" },
      order ? ["Pull ", element("bdi", {}, order), ` from lane ${lane}`] : gap ? "Let a gap go" : "No unit can go",
    ),
    list(why.map(inPlainWords), { id: "pull-why" }),
    then.length > 0 &&
      hint(`If nothing else came, these would follow: ${then.map((name) => name ?? "a gap").join(", ")}.`),
    order && buttons(button("It has been launched", launch, { className: "primary" })),
  ];
}

/** The lanes without the units that are no longer open. Of an order's units, those at the heads go first. @param {Line} line */
async function stillOpen(line) {
  const { lanes } = contents();
  for (const id of new Set(lanes.flat())) {
    /** @type {Schemas["OrderDetail"] | null} */
    const order = await get(`${line.path}/orders/${encodeURIComponent(id)}`, {}, line.signal).catch(nullIf(404));
    const places = lanes.flatMap((lane) => lane.flatMap((one, place) => (one === id ? [{ lane, place }] : [])));
    const surplus = places.length - (order ? (order.quantity ?? 1) - order.launched : 0);
    places.sort((one, other) => one.place - other.place);
    for (const { lane, place } of places.slice(0, Math.max(0, surplus))) lane[place] = "";
  }
  return lanes.map((lane) => lane.filter(Boolean));
}

/** @param {Line} line */
async function lanesCard(line) {
  const [count, length] = [
    numberInput({ ...SIZE, value: contents().lanes.length }),
    numberInput({ ...SIZE, value: contents().lane_length }),
  ];
  const [arriving, typing] = [input({ required: true, name: "arriving" }), folded("Type what stands in the lanes")];
  /** @type {(buffer: Contents & {arriving?: string}) => Promise<Schemas["Pull"]>} */
  const pullFrom = (buffer) => ask(line.pathOf("pull"), buffer, line.signal);
  /** @param {string[][]} lanes */
  const change = async (lanes, lane_length = contents().lane_length) => {
    note({ lanes: lanes.map((lane) => lane.join("\t")).join("\n") || "\t", length: lane_length });
    offerTyping();
    await advice.redraw();
  };

  function offerTyping() {
    const controls = contents().lanes.map((lane) =>
      input({ value: lane.join("; "), placeholder: "Head first, as in K3; K9" }),
    );
    const take = async () => change(await Promise.all(controls.map((control) => line.idsOf(partsOf(control.value)))));
    fill(
      typing,
      typing.firstChild,
      form(
        {},
        take,
        controls.map((control, at) => field(`Lane ${at + 1}`, control)),
        buttons(submitButton("Take these lanes")),
      ),
    );
  }

  // A unit that someone else has launched makes the lanes wrong, which the planner must be able to see and mend.
  const advice = await line.loaded(
    () =>
      pullFrom(contents()).catch((error) =>
        error instanceof Refusal && error.status < 500 ? error : Promise.reject(error),
      ),
    (pull) =>
      pull instanceof Refusal
        ? [
            lanesPicture(line, contents(), null),
            list([pull.message], { className: "warnings problems" }),
            buttons(button("Take out the units that are no longer open", async () => change(await stillOpen(line)))),
          ]
        : [lanesPicture(line, contents(), pull.choice.lane), pullAdvice(line, pull, change)],
  );

  const resize = reporting(() => {
    const { lanes } = contents();
    if (!(count.reportValidity() && length.reportValidity())) return null;
    if (lanes.slice(count.valueAsNumber).flat().length) throw new Objection("Empty the last lanes first.");
    return change(
      Array.from({ length: count.valueAsNumber }, (_, at) => lanes[at] ?? []),
      length.valueAsNumber,
    );
  });
  const fillUp = () => {
    const { lanes, lane_length: most } = contents();
    const next = line.board.next_orders.slice(0, lanes.length * Math.max(1, most - 1));
    return change(lanes.map((_, lane) => next.filter((_, at) => at % lanes.length === lane)));
  };
  const arrive = async () => {
    const [[order], buffer] = [await line.idsOf([arriving.value.trim()]), contents()];
    const { put } = (await pullFrom({ ...buffer, arriving: order })).choice;
    if (!put) throw new Objection("All lanes are full. Pull a unit first.");
    arriving.value = "";
    await change(buffer.lanes.map((lane, at) => (at + 1 === put ? [...lane, order] : lane)));
    say(`Put ${order} into lane ${put}.`);
  };
  count.onchange = length.onchange = resize;
  offerTyping();
  return card(
    "Which unit to pull",
    fields(field("Lanes", count), field("Units in a lane", length)),
    form(
      { className: "inline" },
      arrive,
      field(
        "A unit arrives",
        suggesting(arriving, () => line.board.next_orders),
      ),
      submitButton("Find its lane"),
      button("Fill with the next released units", fillUp),
      button("Empty the lanes", () => change(contents().lanes.map(() => []))),
    ),
    advice,
    typing,
  );
}

/** @param {Line} line */
function replayCard(line) {
  const sizes = [3, 6].map((size) => ({
    lanes: numberInput({ ...SIZE, value: size }),
    length: numberInput({ ...SIZE, value: size }),
  }));
  const [rework, delay] = [
    numberInput({ max: 100, value: 8, required: true }),
    numberInput({ min: 1, max: 1000, step: 1, value: 40, required: true }),
  ];
  const place = element("div", { id: "replay", ariaLive: "polite" });
  async function replay() {
    fill(place, hint("Replaying. This takes some seconds."));
    const shapes = sizes.map(({ lanes, length }) => ({
      lanes: lanes.valueAsNumber,
      lane_length: length.valueAsNumber,
    }));
    /** @type {Schemas["FigureTable"]} */
    const found = await ask(
      line.pathOf("replay"),
      { sizes: shapes, rework: rework.valueAsNumber, delay: delay.valueAsNumber },
      line.signal,
    ).finally(() => fill(place));
    fill(place, scrolling("The replay", table(found.header, found.rows)), hint(found.note));
  }
  return card(
    "What a buffer is worth",
    hint("The next released units go through rework, and then through two buffers. Nothing changes on the line."),
    form(
      {},
      replay,
      fields(
        sizes.map(({ lanes, length }, at) => [
          field(`Buffer ${"AB"[at]}: lanes`, lanes),
          field(`Buffer ${"AB"[at]}: units in a lane`, length),
        ]),
        field("Per cent in rework", rework),
        field("Places late, at most", delay),
      ),
      buttons(submitButton("Replay")),
    ),
    place,
  );
}

/** @param {Line} line */
export const bufferView = async (line) => [await lanesCard(line), replayCard(line)];
