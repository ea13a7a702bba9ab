// Freezing the start of a job's plan.
import { byId } from "../dom.js";
import { counted, unitsAndGaps } from "../words.js";
import { desk, onLineChange } from "./desk.js";
import { changeByField } from "./fields.js";

// A date and time as the plant's clock shows it, which sorts as text.
const local = (moment) => (moment.slice(0, 19).replace(/(T\d\d:\d\d)(?!:).*/, "$1:00"));

function keep(count) {
  const names = desk.plan.map((unit) => unit.name);
  return changeByField(`Keep the first ${names.includes(null) ? counted(count, "position") : counted(count, "unit")} as planned.`, () => {
    if (!Number.isInteger(count) || count < 0 || count > names.length) throw new RangeError(`The plan has ${unitsAndGaps(names)}.`);
    return { frozen: names.slice(0, count) };
  });
}

byId("keep-count").onchange = () => keep(byId("keep-count").valueAsNumber || 0);
byId("keep-time").onchange = () => {
  const until = byId("keep-time").value;
  return until && keep(desk.job.result.launch_at.filter((launch) => local(launch) <= local(until)).length);
};
onLineChange(() => {
  const { launch_at: launches, repeats } = desk.job?.result ?? {};
  const count = desk.instance?.frozen?.length ?? 0;
  byId("keep-card").hidden = !desk.plan || repeats > 1;
  byId("keep-count").value = count;
  byId("keep-time-field").hidden = !launches;
  if (launches && document.activeElement !== byId("keep-time")) {
    byId("keep-time").value = launches[count - 1]?.slice(0, 16) ?? "";
  }
});
