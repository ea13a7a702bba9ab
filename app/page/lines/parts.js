// Each part's stock through the plan that holds.
import { lineAddress } from "../address.js";
import { stockChart } from "../charts/stock.js";
import { card, element, flag, hint, link } from "../dom.js";
import { dayAndTime, number } from "../words.js";

/** @param {Line} line */
export const hasParts = ({ board }) => board.saved.instance.rules?.some((rule) => rule.type === "supply");

/** @param {Schemas["Stock"]} stock */
function described(stock) {
  const { name, parts, lowest, lowest_at: at } = stock;
  const low =
    lowest < 0
      ? flag(`▲ ${number(-lowest)} are lacking on ${dayAndTime(at)}.`)
      : `The stock is lowest on ${dayAndTime(at)}, with ${number(lowest)}.`;
  return card(
    name,
    element("p", {}, low, ` The plan ends with ${number(parts[parts.length - 1])}.`),
    stockChart(stock),
  );
}

/** @param {Line} line */
export function partsView(line) {
  return line.loaded(
    () => line.get("stocks"),
    (/** @type {Schemas["Stock"][]} */ stocks) => [
      stocks.length
        ? stocks.map(described)
        : card(
            "Parts",
            hint(hasParts(line) ? "No released unit is left to launch." : "The line has no rule of the kind Supply."),
          ),
      hint(
        "The stock after each launch. A delivery shows at the first launch that can use it. ",
        link("Change the deliveries", lineAddress(line.name, "setup")),
      ),
    ],
  );
}
