// The plan that holds, by day and shift.
import { jobAddress, lineAddress } from "../address.js";
import { card, element, link } from "../dom.js";
import { buttons } from "../forms.js";
import { describeAdherence } from "./adherence.js";
import { exceptions, shiftName, shiftTable } from "./shift-table.js";

function nextStep(line, { open_units: open, release }) {
  if (open) return card("Next, plan", element("p", {}, `Press ${release ? "Plan again" : "Plan"}, above. Nothing changes on the line until you release the plan.`));
  return card(
    "Next, the orders", element("p", {}, "This line has no open orders."),
    buttons(link("Drop in an order list", lineAddress(line.name, "orders"), { className: "button primary" })),
  );
}

function released(line, board) {
  const toShift = (unit, text) => link(text, lineAddress(line.name, "sequence", { day: unit.day, shift: unit.shift }), { ariaLabel: shiftName(unit) });
  return card(
    "Still to launch, by day and shift", shiftTable(board.units, board.instance, toShift),
    buttons(
      link("This plan's figures and charts", jobAddress(board.released.job, "plan")),
      link("What each rule costs", jobAddress(board.released.job, "why")),
    ),
  );
}

export const weekView = (line) => line.live((board) => [
  board.units.length ? released(line, board) : nextStep(line, board),
  board.release !== null && exceptions(board.units, board.waiting),
  board.yesterday && board.yesterday.day !== board.units[0]?.day && card(
    "The last day", element("p", {}, describeAdherence(board.yesterday), " ", link("See its launches", lineAddress(line.name, "adherence"))),
  ),
]);
