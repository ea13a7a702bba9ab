// The plan that holds, by day and shift.
import { jobAddress, lineAddress } from "../address.js";
import { card, element, hint, link } from "../dom.js";
import { buttons } from "../forms.js";
import { counted, firmHorizon, shiftName } from "../words.js";
import { describeAdherence } from "./adherence.js";
import { isBeingPlanned } from "./demonstration.js";
import { exceptions, timeLine, weekTable } from "./week-table.js";

/** @param {Line} line */
function nextStep({
  name,
  board: {
    state: { open_units: open, release },
  },
}) {
  if (!release && isBeingPlanned(name)) {
    return card(
      "Planning the week…",
      element(
        "p",
        {},
        "It shows here once it is released. At its very first start, a worker needs up to a minute to get ready.",
      ),
    );
  }
  if (open)
    return card(
      "Next, plan",
      element(
        "p",
        {},
        `Press ${release ? "Plan again" : "Plan"}, above. Nothing changes on the line until you release the plan.`,
      ),
    );
  return card(
    "Next, the orders",
    element("p", {}, "This line has no open orders."),
    buttons(link("Drop in an order list", lineAddress(name, "orders"), { className: "button primary" })),
  );
}

/** @param {Line} line @param {Week} week @param {string} job that of the release */
function released({ name, board: { saved, firm_units: firm } }, week, job) {
  const horizon = saved.keep
    ? `The firm horizon is ${firmHorizon(saved.keep)}: a new plan keeps the next ${counted(firm, "unit")} in their order. `
    : "The line has no firm horizon. ";
  return card(
    "Still to launch, by day and shift",
    weekTable(week, (row, text) =>
      link(text, lineAddress(name, "sequence", { day: row.day ?? "none", shift: row.shift }), {
        ariaLabel: shiftName(row),
      }),
    ),
    hint(horizon, link(saved.keep ? "Change it" : "Set one", lineAddress(name, "setup"))),
    buttons(
      link("This plan's figures and charts", jobAddress(job, "plan")),
      link("What each rule costs", jobAddress(job, "why")),
    ),
  );
}

/** @param {Line} line */
export const weekView = (line) =>
  line.loaded(
    () => line.get("week"),
    (/** @type {Week} */ week) => {
      const { state, yesterday } = line.board;
      return [
        state.released && week.rows.length ? released(line, week, state.released.job) : nextStep(line),
        timeLine(week),
        state.released && exceptions(line, week),
        yesterday &&
          yesterday.day !== week.rows[0]?.day &&
          card(
            "The last day",
            element(
              "p",
              {},
              describeAdherence(yesterday),
              " ",
              link("See its launches", lineAddress(line.name, "adherence")),
            ),
          ),
      ];
    },
  );
