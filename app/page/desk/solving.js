// The solver's settings, and sending a line as a job.
import { post } from "../api.js";
import { desk, hasSpread, lineSettled, onLineChange, quantities } from "./desk.js";
import { byId, fillList } from "../dom.js";
import { onSubmit } from "../errors.js";
import { adoptJob, checkFilesUnchanged } from "./importing.js";

function followObjective() {
  const expected = byId("objective").value === "expected";
  if (expected) byId("solver").value = "auto";
  byId("solver").disabled = expected;
}

// A job's own settings, or else the real day wherever times vary.
export function suggestSettings() {
  const solver = desk.request?.solver ?? {};
  const wasSearched = desk.request && solver.name !== "none";
  byId("objective").value = !hasSpread(desk.instance) ? "chance" : wasSearched ? desk.job.result?.objective ?? "chance" : "expected";
  byId("objective-field").hidden = !hasSpread(desk.instance);
  if (wasSearched) [byId("solver").value, byId("seconds").value] = [solver.name ?? "auto", solver.time_limit ?? 10];
  followObjective();
}

export function chosenSolver(instance) {
  const solver = { name: byId("solver").value, objective: byId("objective").value, time_limit: byId("seconds").valueAsNumber };
  const known = quantities(instance);
  const plan = desk.plan?.map((unit) => unit.name).filter((name) => known.has(name));
  return { ...desk.request?.solver, ...solver, initial_sequence: plan?.length ? plan : undefined };
}

// Opens the new job, beside an old one if that is given.
export async function submit(name, instance, solver, beside = null) {
  const from_line = beside ? undefined : desk.request?.from_line; // A what-if on another line is no plan of this one.
  const priority = solver.name === "none" ? "high" : byId("priority").value; // Keeping a sequence takes no time.
  const { id } = await post("v1/jobs", { name: name && [...name].slice(0, 200).join(""), instance, solver, priority, from_line });
  adoptJob(id);
  location.hash = beside ? `${id}/${beside}` : id;
}

function showDesk() {
  for (const id of ["solve", "solve-again"]) byId(id).disabled = !desk.instance;
  byId("solve").textContent = desk.job ? "Solve again" : "Solve";
  byId("on-desk").textContent = desk.instance ? desk.name ?? "Unnamed job" : "No line yet";
  byId("changes-card").hidden = !desk.changes.length;
  fillList("changes", desk.changes);
}

onLineChange(showDesk);
byId("objective").onchange = followObjective;
onSubmit("solve-form", async () => {
  byId("solve").disabled = byId("solve-again").disabled = true;
  try {
    await Promise.all([lineSettled(), checkFilesUnchanged()]);
    await submit(desk.name, desk.instance, chosenSolver(desk.instance));
  } finally {
    showDesk();
  }
});
