// How a production day kept to its plan, and what was launched on it.
import { here, note } from "../address.js";
import { json } from "../api.js";
import { element, fill, hint, keepingPlace, linkButton, scrolling, table } from "../dom.js";
import { field, input } from "../forms.js";
import { reporting, say, showError } from "../messages.js";
import { counted, dayAndTime, dayName, number, percent } from "../words.js";
import { clockOf } from "./unit-list.js";

export function describeAdherence({ day, release, planned, launched, in_sequence: inSequence }) {
  if (!planned) return `${dayName(day)}: ${counted(launched, "unit")} launched, and none planned.`;
  return `${dayName(day)}: ${number(inSequence)} of the ${counted(planned, "unit")} in release ${release} went in sequence, `
    + `which is ${percent(inSequence / planned)}. ${counted(launched, "unit was", "units were")} launched in all.`;
}

async function takeBack(line, { at }) {
  if (!confirm(`Take back every launch from ${dayAndTime(at)} on, later days too? Their units are then open again.`)) return;
  const { removed } = await json(`${line.path}/launches?${new URLSearchParams({ since: at })}`, { method: "DELETE" });
  await line.refresh();
  say(`${counted(removed, "launch", "launches")} taken back.`);
}

// A day that still has units to launch is measured against what has gone so far.
function figures({ planned, launched, in_sequence: inSequence }, toCome) {
  const whole = toCome ? launched : planned;
  const all = [
    [toCome ? "In sequence so far" : "In sequence", whole ? percent(inSequence / whole) : "–"],
    ["Planned", number(planned)], ["Launched", number(launched)], ...(toCome ? [["Still to launch", number(toCome)]] : []),
  ];
  return element("dl", { className: "figures large" }, all.map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))));
}

function launchTable(line, launches) {
  if (!launches.length) return hint("No launch has been reported for this day.");
  const clock = clockOf(launches, "at");
  return scrolling("Launches", table(["No.", "Launched", "Shift", "Order", "Model", "If it was reported wrongly"], launches.map((one, at) => [
    at + 1, clock(one), one.shift, one.order, one.model,
    linkButton("Take back from here", `Take back from launch ${at + 1}`, reporting(() => takeBack(line, one))),
  ])));
}

export async function adherenceView(line) {
  const { yesterday, now } = line.board;
  const [day, place] = [input({ type: "date", required: true, value: here().query.day ?? yesterday?.day ?? now.slice(0, 10) }), element("div")];
  async function refresh() {
    const wanted = day.value;
    if (!wanted) return;
    const [found, { items }] = await Promise.all(["adherence", "launches"].map((part) => json(`${line.path}/${part}?day=${wanted}`, { signal: line.signal })));
    const toCome = line.board.units.filter((unit) => unit.day === wanted).length;
    const sentence = toCome ? "This day still has units to launch, or some of its launches have not been reported." : describeAdherence(found);
    const parts = [figures(found, toCome), element("p", { id: "adherence" }, sentence), launchTable(line, items)];
    if (wanted === day.value) keepingPlace(place, () => fill(place, parts));
  }
  day.onchange = reporting(() => {
    note({ day: day.value });
    return refresh();
  });
  line.onChange(() => refresh().catch(showError));
  await refresh();
  return element("section", { className: "card" }, element("div", { className: "inline" }, field("Production day", day)), place);
}
