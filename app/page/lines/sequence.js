// One shift of the plan that holds, with what can be said of each unit.
import { here, lineAddress, note } from "../address.js";
import { box, element, hint, link, scrolling } from "../dom.js";
import { button, buttons, field, form, input, select, submitButton } from "../forms.js";
import { reporting } from "../messages.js";
import { counted, shiftName } from "../words.js";
import { launchPointed } from "./launching.js";
import { orderLink } from "./order.js";
import { planByHand } from "./planning.js";
import { sheetTable } from "./sheet.js";

/** @param {Line} line @param {number | null} release @param {Schemas["ListedUnit"]} unit */
function actions(line, release, { order, number, up_to_here: count }) {
  return buttons(
    button(`Launched up to here (${counted(count, "unit")})`, () => launchPointed(line, { release, number }), {
      className: "primary",
      ariaLabel: "Launched up to here",
    }),
    count > 1 && button("It went next, out of turn", () => launchPointed(line, { release, number, alone: true })),
    button("Where else could it go?", () => planByHand(line, order)),
    link("Hold it", lineAddress(line.name, "events", { hold: order })),
    orderLink(line, order, "See the order"),
  );
}

/** The one that the address names, or else the first. @param {Line} line */
function shownShift({ board: { shifts } }) {
  const { day, shift = null } = here().query;
  return shifts.find((one) => (one.day ?? "none") === day && one.shift === shift) ?? shifts.at(0);
}

/** @param {Line} line */
export async function sequenceView(line) {
  let chosen = Number(here().query.unit); // by its number in the release
  /** @type {Schemas["UnitSheet"] | null} */
  let sheet = null;

  /** @param {Schemas["UnitSheet"] | null} found */
  function draw(found) {
    if (!(sheet = found)) return hint("No released unit is left to launch.");
    const { release } = sheet;
    /** @param {Schemas["ListedUnit"]} unit */
    const orderButton = ({ order, number }) => {
      const choose = () => {
        chosen = number === chosen ? NaN : number;
        units.draw(sheet);
      };
      return element(
        "button",
        {
          type: "button",
          id: `unit-${number}`,
          className: "link",
          ariaExpanded: String(number === chosen),
          onclick: choose,
        },
        order,
      );
    };
    return scrolling(
      "The sequence",
      sheetTable(sheet, orderButton, (unit) => unit.number === chosen && actions(line, release, unit)),
      "tall units",
    );
  }

  const units = await line.loaded(async () => {
    const shown = shownShift(line);
    return shown ? line.get("sheet", { day: shown.day ?? "none", shift: shown.shift }) : null;
  }, draw);
  /** @param {{day: string | null, shift: string | null}} period */
  const turnTo = async ({ day, shift }) => {
    note({ day: day ?? "none", shift, unit: null });
    choice.redraw();
    await units.redraw();
  };
  const choice = line.live(() => {
    const { shifts } = line.board;
    const control = select(
      shifts.map((one, at) => [at, `${shiftName(one)}: ${counted(one.units, "unit")}`]),
      { ariaLabel: "Shift" },
    );
    control.selectedIndex = shifts.findIndex((one) => one === shownShift(line));
    control.onchange = reporting(() => turnTo(shifts[control.selectedIndex]));
    return shifts.length > 0 && box("inline", field("Shift", control));
  });
  const showChosen = () => units.querySelector(".actions")?.scrollIntoView({ block: "center" });
  const wanted = input({ required: true, name: "find" });
  const find = async () => {
    /** @type {Schemas["FoundUnit"]} */
    const found = await line.get("unit", { text: wanted.value });
    chosen = found.number;
    await turnTo(found);
    showChosen();
  };
  requestAnimationFrame(showChosen);
  return element(
    "section",
    { className: "card", ariaLabel: "One shift" },
    box(
      "heading",
      choice,
      form({ className: "inline", role: "search" }, find, field("Find an order", wanted), submitButton("Find")),
    ),
    line.live(() =>
      hint(
        "Pick an order to report launches, or to see where else it could go.",
        line.board.firm_units > 0 && " A bar marks the units within the firm horizon.",
      ),
    ),
    units,
  );
}
