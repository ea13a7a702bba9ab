// Setting a line up, or changing it: files for its stations and models, and forms for the rest.
import { addressOf, lineAddress } from "../address.js";
import { call, download, json, linePath, nullIf } from "../api.js";
import { byId, card, element, fill, hint, linkButton, warningList } from "../dom.js";
import { extras, featuresOf } from "../editing/features.js";
import { rulesEditor, withRule } from "../editing/rules.js";
import { timesTable } from "../editing/times.js";
import { bound, button, buttons, field, fields, input, markUnfinished, numberInput, select, stopForUnfinished, suggesting } from "../forms.js";
import { goAndSay, say } from "../messages.js";
import { PLANT_OPTIONS } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { copyOf, sourceOfJob } from "../reading/source.js";
import { counted, firmHorizon } from "../words.js";
import { closedEditor, shiftsEditor, stopsEditor } from "./calendar-form.js";
import { optionTimesEditor } from "./option-times.js";
import { describeColumns, offerOrders } from "./order-list.js";
import { SetupDraft } from "./setup-draft.js";

const UNITS = [["", "Choose…"], ["s", "Seconds"], ["min", "Minutes"], ["h", "Hours"]];
const drafts = new Map(); // by address, so that looking at something else loses nothing

function clockCard(line) {
  const zone = suggesting(bound(line, "time_zone", input({ name: "time_zone" })), () => Intl.supportedValuesOf("timeZone"));
  const isTimed = line.stations?.length > 0;
  return card("Takt and costs", fields(
    field("Takt: time between launches", bound(line, "launch_interval", numberInput({ name: "takt", required: isTimed }))),
    field("All times are in", bound(line, "time_unit", select(UNITS, { name: "unit", required: isTimed }))),
    field("Time zone", zone),
    isTimed && field("Cost of utility work, per unit of time", bound(line, "utility_cost", numberInput({ placeholder: 1 }))),
    isTimed && field("Cost of idle time", bound(line, "idle_cost", numberInput({ placeholder: 1 }))),
  ));
}

function rulesCard(line, orders, changed) {
  const known = featuresOf({ ...line, orders });
  const remark = (rule) => orders.length > 0 && !known.has(rule.feature) && `No open order has ${rule.feature}. Check the spelling.`;
  const editor = rulesEditor(() => ({ ...line, orders }), (old, rule) => {
    line.rules = withRule(line.rules, old, rule);
    editor.show();
    changed();
  }, remark);
  editor.show();
  return card("Rules", editor.node);
}

function planningCard(line, redraw) {
  const solver = { ...line.solver };
  const seconds = bound(solver, "time_limit", numberInput({ name: "seconds", min: 0.1, placeholder: 10 }));
  const keep = line.keep && typeof line.keep !== "number" ? input({ value: firmHorizon(line.keep), disabled: true })
    : bound(line, "keep", numberInput({ step: 1, placeholder: 0 }));
  const price = (name) => {
    const control = numberInput({ name, placeholder: "Default", value: line[name] ?? "" });
    return Object.assign(control, { oninput: () => { line[name] = control.value ? control.valueAsNumber : null; } });
  };
  const remembered = describeColumns(line.columns ?? {});
  seconds.addEventListener("input", () => { line.solver = { ...solver }; });
  const forget = () => {
    line.columns = {};
    redraw();
  };
  return card(
    "Planning",
    fields(
      field("Seconds of search", seconds), field("First units that a new plan keeps", keep),
      field("Weight of lateness", price("late_weight")), field("Cost of moving a released unit one place", price("stability_cost")),
    ),
    remembered.length > 0 && hint(`Order lists are read with: ${remembered.join("; ")}. `, linkButton("Forget these", null, forget)),
  );
}

function cards(draft, orders, changed, redraw) {
  const line = draft.fields;
  const { models, stations = [] } = line;
  return [
    warningList(draft.warnings),
    card(`${counted(stations.length, "station")} and ${counted(models.length, "model")}`, timesTable(line, models.some(extras) ? [["Features", extras]] : [])),
    clockCard(line),
    card("Shifts and breaks", hint("Without shifts, the line launches at all times."), shiftsEditor(line)),
    card("Closed days and stops", closedEditor(line), stopsEditor(line)),
    stations.length > 0 && card("Option times", hint("The work that an option adds to a model's."), optionTimesEditor(line, orders)),
    rulesCard(line, orders, changed),
    planningCard(line, redraw),
  ];
}

// `save` is called once the form is complete. Gives the `node`, and a function to `redraw` it from the draft.
function setupForm(draft, { orders = [], defaults = {}, nameField, save, others }) {
  const [parts, state] = [element("div", { id: "setup" }), element("span", { role: "status" })];
  let reading; // Readings take turns, so that the last one asked for is the one that holds.
  const readingsDone = () => Promise.allSettled([reading]);
  const read = () => (reading = readingsDone().then(() => draft.readFiles(defaults)).finally(redraw));
  const check = async () => {
    await readingsDone();
    if (draft.isUnread) throw new Error("The files could not be read. Correct them, or remove them.");
    markUnfinished(parts, null);
    stopForUnfinished();
    return [...node.querySelectorAll("#line-name, #setup :is(input, select):not(form *)")].every((control) => control.reportValidity());
  };
  const bar = element("div", { className: "card save-bar inline" }, nameField, button("Save the line", async () => await check() && save(), { className: "primary" }), state, others);
  function changed() {
    state.textContent = draft.isChanged ? "Not saved yet" : "";
    markUnfinished(parts, draft.isChanged && "The changes to the line have not been saved.");
  }
  function redraw() {
    bar.hidden = !draft.fields.models;
    fill(parts, !bar.hidden && cards(draft, orders, changed, redraw));
    changed();
  }
  const prompt = draft.tag ? "Drop new times here, or choose them" : "Drop the plant's files here, or choose them";
  const files = sourcePicker(draft.source, { prompt, options: PLANT_OPTIONS }, read);
  const side = card(
    "Stations, models and times", hint("From a table of times, a routing or a time study."), files.picker,
    element("p", {}, button("Download a template", () => download("v1/imports/template"), { className: "link" })),
  );
  const node = element("div", { className: "with-side" }, element("div", {}, side), element("div", {}, files.asking, parts, files.tables, bar));
  parts.addEventListener("input", changed);
  redraw();
  return { node, redraw, files };
}

const put = (name, draft, headers) => json(linePath(name), { method: "PUT", headers, body: JSON.stringify(draft.body) }).catch(nullIf(412));

export async function setupView(line) {
  const address = lineAddress(line.name, "setup");
  const draft = drafts.get(address)?.isChanged ? drafts.get(address) : new SetupDraft();
  drafts.set(address, draft);
  const news = await draft.load(line.name, line.signal);
  if (news) say(news);
  const leave = (to, text) => {
    drafts.delete(address);
    goAndSay(to, text);
  };
  async function save() {
    const saved = await put(line.name, draft, { "If-Match": draft.tag });
    if (saved) return leave(address, `The line is saved, as revision ${saved.revision}.`);
    const theirs = await draft.load(line.name, line.signal);
    form.redraw();
    throw new Error(`Nothing was saved. ${theirs} Check it, and save again.`);
  }
  async function remove() {
    if (!confirm(`Delete ${line.name} with its orders, launches and releases? This cannot be undone.`)) return;
    await call(line.path, { method: "DELETE", headers: { "If-Match": draft.tag } });
    leave(addressOf([]), `${line.name} is deleted.`);
  }
  const others = [button("Discard changes", () => leave(address, "")), button("Delete the line", remove, { className: "link apart" })];
  const form = setupForm(draft, { orders: line.board.orders, save, others });
  return form.node;
}

// From files, or from the line of a job.
export async function showNewLine(jobId, signal) {
  const address = addressOf(["new"], { job: jobId });
  const draft = drafts.get(address) ?? Object.assign(new SetupDraft(), { naming: {} });
  const name = bound(draft.naming, "name", input({ id: "line-name", required: true, maxLength: 200 }));
  drafts.set(address, draft);
  async function save() {
    const chosen = name.value.trim();
    if (["", ".", ".."].includes(chosen)) throw new Error("Give the line a name.");
    if (!await put(chosen, draft, { "If-None-Match": "*" })) throw new Error(`There is a line named ${chosen} already. Give this one another name.`);
    drafts.delete(address);
    if (draft.hasWork) offerOrders(chosen, Object.assign(copyOf(draft.source), { study: null, options: {}, corrections: new Map() }));
    goAndSay(lineAddress(chosen, "orders"), `The line is saved. ${draft.hasWork ? "Its files also hold orders, which you can take now." : "Next, drop in an order list."}`);
  }
  const defaults = { time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  const { node, files } = setupForm(draft, { defaults, nameField: field("The line's name", name), save });
  document.title = "Set up a line · Taktline";
  fill(byId("view"), element("h1", {}, "Set up a line"), node);
  if (!jobId || draft.source.files.length) return;
  const path = `jobs/${encodeURIComponent(jobId)}`;
  const [job, instance] = await Promise.all([json(`v1/${path}`, { signal }), json(`page/${path}/line`, { signal })]);
  await files.replace(sourceOfJob(job.name, instance).files);
}

addEventListener("beforeunload", (event) => {
  if ([...drafts.values()].some((draft) => draft.isChanged)) event.preventDefault();
});
