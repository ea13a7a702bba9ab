// The files of a line and how to read them.
import { Refusal, call, json } from "../api.js";
import { showTables } from "../reading/columns.js";
import { byId, element, linkButton } from "../dom.js";
import { reporting } from "../errors.js";

const QUESTIONS = {
  launch_interval: "Launch interval (takt), in the unit of the times",
  length: "Station length, as a time or as in 1.25 takts",
  conveyor_speed: "Conveyor speed, in lengths per unit of time",
};
const options = () => [...document.querySelectorAll("[data-option]")];

let files = [];
const corrections = new Map();
const jobs = new Set(); // those that came of these files
let onChange = null;

function correct(header, meaning) {
  corrections.set(header, meaning);
  onChange();
}

// Everything that bears on the reading is listed, so that nothing in a closed panel is used without a word.
function listSources() {
  const entry = (text, undo) => element("li", {}, element("bdi", {}, text), linkButton("Remove", `Remove ${text}`, () => {
    undo();
    onChange();
  }));
  const emptying = (input) => () => { input.value = ""; };
  byId("another").hidden = !files.length;
  byId("sources").replaceChildren(
    ...files.map((file) => entry(file.name, () => {
      files = files.filter((other) => other !== file);
      corrections.clear();
    })),
    ...[...byId("observations").files].map((file) => entry(`Time study: ${file.name}`, emptying(byId("observations")))),
    ...options().filter((input) => input.value).map((input) =>
      entry(`${input.dataset.option}: ${input.selectedOptions?.[0].text ?? input.value}`, emptying(input))),
    ...[...corrections].map(([header, meaning]) => entry(`Column ${header}: ${meaning}`, () => corrections.delete(header))),
  );
}

function forgetOptions() {
  for (const input of [byId("observations"), ...options()]) input.value = "";
  corrections.clear();
}

export const adoptJob = (id) => jobs.add(id);

export function forgetFilesUnlessOf(id) {
  if (!jobs.has(id)) {
    [files, byId("example").value] = [[], ""];
    jobs.clear();
    forgetOptions();
  }
  listSources();
  ask([]);
  showTables([], correct);
}

// A browser refuses to read a file that has changed since it was chosen.
export async function checkFilesUnchanged() {
  for (const file of [...files, ...byId("observations").files]) {
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Error(`${file.name} has changed on disk since it was read. Choose it again.`);
    });
  }
}

// The answers go into the reading options, where they stay.
function ask(needs) {
  const names = needs.length ? [...new Set([...needs, "horizon"])] : [];
  byId("asking").hidden = !names.length;
  byId("questions").replaceChildren(...names.map((name) => {
    const input = Object.assign(byId(name).cloneNode(true), { id: `ask-${name}`, value: byId(name).value, required: name in QUESTIONS });
    input.removeAttribute("data-option");
    return element("label", {}, QUESTIONS[name] ?? byId(name).dataset.option, input);
  }));
  byId("asking").onsubmit = (event) => {
    event.preventDefault();
    for (const name of names) byId(name).value = byId(`ask-${name}`).value;
    onChange();
  };
}

// Null if there is no file.
export async function readFiles(signal) {
  listSources();
  ask([]);
  jobs.clear();
  if (!files.length) {
    showTables([], correct);
    return null;
  }
  await checkFilesUnchanged();
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const study of byId("observations").files) body.append("observations", study);
  const query = new URLSearchParams([
    ...options().filter((input) => input.value).map((input) => [input.id, input.value]),
    ...[...corrections].map(([header, meaning]) => ["column", `${header}:${meaning}`]),
  ]);
  try {
    const read = await json(`v1/imports?${query}`, { method: "POST", body, signal });
    showTables(read.tables, correct);
    return { ...read, name: files[0].name.slice(0, 200).toWellFormed() };
  } catch (error) {
    if (error instanceof Refusal) {
      showTables(error.body.tables ?? [], correct);
      ask(error.problems.flatMap((problem) => problem.needs ?? []));
    }
    throw error;
  }
}

// `changed` is called whenever the line must be read again.
export function watchFiles(changed) {
  onChange = changed;
  const choose = (chosen) => {
    // The options were for the last line, unless this is one of its files again.
    if (files.length && !chosen.some((file) => files.some((old) => old.name === file.name))) forgetOptions();
    files = chosen;
    return onChange();
  };
  // The inputs are emptied, so that choosing the same file again, after correcting it, is a change.
  const take = (input) => [[...input.files], (input.value = "")][0];
  byId("file").onchange = () => {
    byId("example").value = "";
    choose(take(byId("file")));
  };
  byId("more-files").onchange = () => {
    const added = take(byId("more-files"));
    files = [...files.filter((file) => !added.some((one) => one.name === file.name)), ...added];
    onChange();
  };
  byId("add-pasted").onclick = () => {
    if (!byId("pasted").value.trim()) return byId("pasted").focus();
    const count = files.filter((file) => file.name.startsWith("Pasted cells")).length;
    files.push(new File([byId("pasted").value], `Pasted cells${count ? ` ${count + 1}` : ""}`));
    byId("pasted").value = "";
    return onChange();
  };
  byId("example").onchange = reporting(async () => {
    const { value, selectedOptions: [option] } = byId("example");
    if (!value) return;
    const blob = await (await call(`page/examples/${value}.json`)).blob();
    if (value !== byId("example").value) return;
    forgetOptions();
    await choose([new File([blob], option.text)]);
  });
  for (const input of [byId("observations"), ...options()]) input.onchange = onChange;
}
