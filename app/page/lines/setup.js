// Setting a line up, or changing it: files for its stations and models, and forms for the rest.
import { addressOf, lineAddress } from "../address.js";
import { download, get, write } from "../api.js";
import { box, card, element, hint, refill } from "../dom.js";
import { discardDraft, draftAt } from "../drafts.js";
import { vocabularyOf } from "../editing/features.js";
import { bound, button, field, formsSent, input, linkButton, markUnfinished, stopForUnfinished } from "../forms.js";
import { nameOf } from "../jobs.js";
import { goAndSay, showError } from "../messages.js";
import { PLANT_OPTIONS } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { Source } from "../reading/source.js";
import { Objection, fieldName } from "../refusals.js";
import { setTitle } from "../words.js";
import { listDraft } from "./order-list.js";
import { setupCards } from "./setup-cards.js";
import { SetupDraft } from "./setup-draft.js";

/** @param {string[]} fields */
const named = (fields) => fields.map(fieldName).join(", ");

/** What the open orders have, and what the draft's models do. @param {SetupDraft} draft @param {Line | null} line @returns {Vocabulary} */
function vocabularyFor({ line: { instance } }, line) {
  const own = vocabularyOf({ ...instance, models: instance.models ?? [] });
  return { ...own, known: new Map([...own.known, ...Object.entries(line?.board.features ?? {})]) };
}

/**
 * Gives the `node`, and a function to `redraw` it from the draft.
 * @param {string} key
 * @param {SetupDraft} draft
 * @param {Line | null} line
 * @param {() => Promise<unknown>} save is called once the form is complete
 * @param {{before?: Child, after?: Child}} inBar
 */
function setupForm(key, draft, line, save, { before, after }) {
  const [parts, state] = [element("div", { id: "setup" }), element("span", { role: "status" })];
  const check = async () => {
    await Promise.all([draft.settled(), formsSent()]);
    if (draft.isUnread) throw new Objection("The files could not be read. Correct them, or remove them.");
    markUnfinished(parts, null);
    stopForUnfinished("saved");
    const controls = /** @type {NodeListOf<Control>} */ (
      node.querySelectorAll(":is(#setup, .save-bar) :is(input, select):not(form *)")
    );
    return [...controls].every((control) => control.reportValidity());
  };
  const saving = button("Save the line", async () => (await check()) && save(), { className: "primary" });
  const bar = box("card save-bar inline", before, saving, state, after);
  bar.addEventListener(
    "keydown",
    ({ key, target }) => key === "Enter" && target instanceof HTMLInputElement && saving.click(),
  );

  function changed() {
    state.textContent = draft.isUnsaved ? "Not saved yet" : "";
    markUnfinished(parts, draft.isUnsaved && "The changes to the line have not been saved.");
  }

  function redraw() {
    const ordered = line?.board.state.open_orders ? Object.keys(line.board.features) : null;
    bar.hidden = !draft.line.instance.models;
    refill(
      parts,
      !bar.hidden && setupCards({ key, draft, vocabulary: vocabularyFor(draft, line), ordered, changed, redraw }),
    );
    changed();
  }

  async function read() {
    try {
      const overruled = await draft.readAgain();
      if (overruled.length)
        draft.warnings.push(`What you typed stays, instead of what is new, for: ${named(overruled)}.`);
    } finally {
      redraw();
    }
  }

  const prompt = line ? "Drop new times here, or choose them" : "Drop the plant's files here, or choose them";
  const files = sourcePicker(draft.source, { prompt, options: PLANT_OPTIONS }, read);
  const template = element(
    "p",
    {},
    linkButton("Download a template", null, () => download("v1/imports/template")),
  );
  const side = card(
    "Stations, models and times",
    hint("From a table of times, a routing or a time study."),
    files.picker,
    template,
  );
  const node = box("with-side", element("div", {}, side), element("div", {}, files.asking, parts, files.tables, bar));
  parts.oninput = changed;
  return { node, redraw, read: () => read().finally(files.showFindings) };
}

/** @param {Line} line */
export async function setupView(line) {
  const [key, address] = [`line ${line.name}\nsetup`, lineAddress(line.name, "setup")];
  const draft = draftAt(key, () => new SetupDraft(line.name));
  /** @param {string} text */
  const startOver = (text) => {
    discardDraft(key);
    goAndSay(address, text);
  };

  // What someone else has saved meanwhile is kept, so only a figure that both have changed needs a look.
  async function save() {
    let saved;
    while (!(saved = await draft.save(line.name, vocabularyFor(draft, line)))) {
      const conflicts = await draft.readAgain().finally(form.redraw);
      if (conflicts.length) {
        throw new Objection(
          `Nothing was saved. You and someone else have both changed: ${named(conflicts)}. The form has yours, and saving again replaces theirs.`,
        );
      }
    }
    startOver(`The line is saved, as revision ${saved.revision}.`);
  }

  async function remove() {
    if (!confirm(`Delete ${line.name} with its orders, launches and releases? This cannot be undone.`)) return;
    await write(line.path, undefined, { method: "DELETE", version: draft.version });
    discardDraft(`line ${line.name}`);
    goAndSay(addressOf([]), `${line.name} is deleted.`);
  }

  const after = [
    button("Discard changes", () => startOver("")),
    button("Delete the line", remove, { className: "link apart" }),
  ];
  const form = setupForm(key, draft, line, save, { after });
  let { revision } = line.board.state;
  // A form that has been typed in stays as it is, and takes the others' changes when it is saved.
  line.onChange(
    () =>
      revision !== (revision = line.board.state.revision) &&
      !draft.isUnsaved &&
      !form.node.querySelector("form") &&
      form.read(),
  );
  await form.read().catch(showError);
  return form.node;
}

/** From files, or from the line of a job. @param {string | undefined} jobId @param {AbortSignal} signal */
export async function newLineView(jobId, signal) {
  const key = `new line ${jobId}`;
  const draft = draftAt(key, () => new SetupDraft(null));
  const isFirstLook = jobId && !draft.source.files.length;
  if (isFirstLook) {
    const path = `jobs/${encodeURIComponent(jobId)}`;
    const [job, { instance }] = await Promise.all([
      get(`v1/${path}`, {}, signal),
      get(`page/${path}/line`, {}, signal),
    ]);
    draft.source = Source.ofJson(nameOf(job), instance);
  }
  const name = bound(draft, "name", input({ id: "line-name", required: true, maxLength: 200 }));

  async function save() {
    const chosen = name.value.trim();
    if (["", ".", ".."].includes(chosen)) throw new Objection("Give the line a name.");
    if (!(await draft.save(chosen, vocabularyFor(draft, null))))
      throw new Objection(`There is a line named ${chosen} already. Give this one another name.`);
    discardDraft(key);
    if (draft.hasOrders) listDraft(chosen).source.files = draft.source.files;
    goAndSay(
      lineAddress(chosen, "orders"),
      `The line is saved. ${draft.hasOrders ? "Its files also hold orders, which you can take now." : "Next, drop in an order list."}`,
    );
  }

  const form = setupForm(key, draft, null, save, { before: field("The line's name", name) });
  setTitle("Set up a line");
  if (isFirstLook) await form.read().catch(showError);
  else form.redraw();
  return [element("h1", {}, "Set up a line"), form.node];
}
