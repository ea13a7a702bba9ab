// Freezing the start of a job's plan.
import { changeLine, desk, onLineChange } from "./desk.js";
import { byId, counted } from "../dom.js";
import { reporting } from "../errors.js";

// A date and time as the plant's clock shows it, which sorts as text.
const local = (moment) => (moment.slice(0, 19).replace(/(T\d\d:\d\d)(?!:).*/, "$1:00"));

async function keep(count) {
  if (!(count >= 0 && count <= desk.plan.length)) throw new Error(`The plan has ${counted(desk.plan.length, "unit")}. Keep 0 to all of them.`);
  await changeLine(`The first ${counted(count, "unit")} will stay as planned.`, () => ({
    frozen: desk.plan.slice(0, count).map((unit) => unit.name),
  }));
}

byId("keep-count").onchange = reporting(() => keep(byId("keep-count").valueAsNumber || 0));
byId("keep-time").onchange = reporting(() => {
  const until = byId("keep-time").value;
  return until && keep(desk.job.result.launch_at.filter((launch) => local(launch) <= local(until)).length);
});
onLineChange(() => {
  const { launch_at: launches, repeats } = desk.job?.result ?? {};
  byId("keep-card").hidden = !desk.plan || repeats > 1;
  byId("keep-count").value = desk.instance?.frozen?.length ?? 0;
  byId("keep-time-field").hidden = !launches;
  if (launches && document.activeElement !== byId("keep-time")) {
    byId("keep-time").value = local(launches[Math.max(0, byId("keep-count").value - 1)] ?? launches[0]).slice(0, 16);
  }
});
