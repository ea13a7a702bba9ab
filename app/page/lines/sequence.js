// One shift of the plan that holds, with what can be said of each unit.
import { here, lineAddress, note } from "../address.js";
import { element, hint, link, linkButton, scrolling, wideRow } from "../dom.js";
import { button, buttons, field, form, input, select, submitButton } from "../forms.js";
import { counted } from "../words.js";
import { launchOutOfTurn, launchUpTo } from "./launching.js";
import { planByHand } from "./planning.js";
import { byShift, shiftName } from "./shift-table.js";
import { unitColumns, unitList } from "./unit-list.js";

// It stays the same while the units before it are launched.
const keyOf = (unit) => `${unit.order} ${unit.turn}`;

function actions(line, unit) {
  const count = line.board.units.indexOf(unit) + 1;
  return buttons(
    button(`Launched up to here (${counted(count, "unit")})`, () => launchUpTo(line, unit), { className: "primary", ariaLabel: "Launched up to here" }),
    count > 1 && button("It went next, out of turn", () => launchOutOfTurn(line, unit.order)),
    button("Where else could it go?", () => planByHand(line, unit.order)),
    link("Hold it", lineAddress(line.name, "events", { hold: unit.order })),
  );
}

export function sequenceView(line) {
  let chosen = null;
  const choose = (unit) => {
    chosen = keyOf(unit) === chosen ? null : keyOf(unit);
    list.redraw();
  };
  const shownShift = (shifts) => {
    const { day, shift = null } = here().query;
    return shifts.find(([first]) => first.day === day && first.shift === shift) ?? shifts[0];
  };
  const turnTo = ({ day, shift }) => {
    note({ day, shift });
    choice.redraw();
    list.redraw();
  };
  const choice = line.live(({ units }) => {
    const shifts = byShift(units);
    const options = shifts.map((own, at) => [at, `${shiftName(own[0])}: ${counted(own.length, "unit")}`]);
    const onchange = ({ target }) => turnTo(shifts[target.value][0]);
    return shifts.length > 0 && field("Shift", select(options, { value: shifts.indexOf(shownShift(shifts)), onchange, ariaLabel: "Shift" }));
  });
  const list = line.live(({ units, shifts, instance }) => {
    if (!units.length) return hint("No released unit is left to launch.");
    const own = shownShift(byShift(units));
    const orderButton = (unit) =>
      Object.assign(linkButton(unit.order, `Order ${unit.order}`, () => choose(unit)), { ariaExpanded: String(keyOf(unit) === chosen) });
    const columns = unitColumns(own, instance).with(1, ["Order", orderButton]);
    const below = (unit, width) => keyOf(unit) === chosen && wideRow(width, "actions", actions(line, unit));
    return scrolling("The sequence", unitList(own, shifts, columns, { below, showsGaps: true }), "scroll tall units");
  });
  const wanted = input({ required: true, name: "find" });
  const find = () => {
    const text = wanted.value.trim().toLowerCase();
    const { units } = line.board;
    const found = units.find((unit) => unit.order.toLowerCase() === text) ?? units.find((unit) => unit.order.toLowerCase().includes(text));
    if (!found) throw new Error(`No unit that is still to launch has "${wanted.value}" in its order id.`);
    chosen = keyOf(found);
    turnTo(found);
    list.querySelector(".actions").scrollIntoView({ block: "center" });
  };
  const search = Object.assign(form(find, null, field("Find an order", wanted), submitButton("Find", "")), { className: "inline", role: "search" });
  return element(
    "section", { className: "card" },
    element("div", { className: "heading" }, element("div", { className: "inline" }, choice), search),
    hint("Pick an order to report launches, or to see where else it could go."), list,
  );
}
