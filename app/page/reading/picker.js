// Choosing files, and correcting how they are read.
import { element, fill, folded, refill } from "../dom.js";
import {
  bound,
  button,
  buttons,
  field,
  fields,
  form,
  input,
  linkButton,
  markUnfinished,
  submitButton,
} from "../forms.js";
import { reporting } from "../messages.js";
import { roleName } from "../refusals.js";
import { describeTables } from "./columns.js";
import { DAY_OPTIONS, describeOption, optionControl } from "./options.js";

/** @typedef {import("./options.js").Options} Options */

const PASTED = "Pasted cells";

/** It is emptied, so that choosing the same file again is a change. @param {string} id @param {(files: File[]) => unknown} take */
function fileInput(id, take) {
  const control = input({ id, type: "file", multiple: true });
  control.onchange = () => {
    const files = [...(control.files ?? [])];
    control.value = "";
    if (files.length) take(files);
  };
  return control;
}

/** @param {Source} source @param {string} name @param {string} value */
function setOption(source, name, value) {
  if (value) source.options[name] = value;
  else delete source.options[name];
}

/** All that bears on the reading, so that nothing in a closed panel is used without a word. @param {Source} source */
function entriesOf(source) {
  /** @param {File} file */
  const remove = (file) => {
    source.files = source.files.filter((other) => other !== file);
    source.corrections.clear();
  };
  return [
    ...source.files.map((file) => ({ text: file.name, undo: () => remove(file) })),
    ...(source.study ? [{ text: `Time study: ${source.study.name}`, undo: () => (source.study = null) }] : []),
    ...Object.entries(source.options).map(([name, value]) => ({
      text: describeOption(name, value),
      undo: () => setOption(source, name, ""),
    })),
    ...[...source.corrections].map(([header, role]) => ({
      text: `Column ${header}: ${roleName(role)}`,
      undo: () => source.corrections.delete(header),
    })),
  ];
}

/** @param {Source} source @param {() => unknown} changed */
function pasting(source, changed) {
  const cells = bound(source, "pasted", element("textarea", { id: "pasted", rows: 4, wrap: "off" }));
  const mark = () => markUnfinished(cells, cells.value.trim() && "The pasted cells have not been added.");
  const add = () => {
    if (!cells.value.trim()) return cells.focus();
    const count = source.files.filter((file) => file.name.startsWith(PASTED)).length;
    source.files.push(new File([cells.value], count ? `${PASTED} ${count + 1}` : PASTED));
    source.pasted = cells.value = "";
    mark();
    return changed();
  };
  cells.oninput = mark;
  mark();
  const node = folded(
    "Paste cells from a spreadsheet",
    field("Cells, with their header", cells),
    buttons(button("Add these cells", add)),
  );
  return Object.assign(node, { open: Boolean(source.pasted) });
}

/** The answers go into the reading options, where they stay. @param {Source} source @param {Options} offered @param {() => unknown} changed */
function questions(source, offered, changed) {
  const names = [...new Set([...source.needs, "horizon"])].filter((name) => name in offered);
  const controls = names.map((name) =>
    optionControl(name, { id: `ask-${name}`, value: source.options[name] ?? "", required: name !== "horizon" }),
  );
  const answer = () => {
    names.forEach((name, at) => setOption(source, name, controls[at].value));
    return changed();
  };
  return form(
    { id: "asking", className: "card" },
    answer,
    element("h2", {}, "What the files do not say"),
    fields(names.map((name, at) => field(DAY_OPTIONS[name][0], controls[at]))),
    buttons(submitButton("Read again", "primary")),
  );
}

/**
 * Gives the `picker`, what it is `asking`, and the `tables` that were found.
 * @param {Source} source
 * @param {{prompt: string, options: Options, takesStudy?: boolean}} kind
 * @param {() => Promise<unknown>} read is called whenever the source has changed
 */
export function sourcePicker(source, { prompt, options, takesStudy = true }, read) {
  const [chosen, asking, tables] = [
    element("ul", { id: "sources", className: "sources" }),
    element("div"),
    element("div"),
  ];
  const changed = reporting(async () => {
    showChoices();
    await read().finally(showFindings);
  });
  /** @param {() => unknown} change */
  const after = (change) => {
    change();
    return changed();
  };
  /** @param {File[]} files */
  const replace = (files) => {
    // The options were for the last files, unless this is one of them again.
    const isOther =
      source.files.length > 0 && !files.some((file) => source.files.some((old) => old.name === file.name));
    return after(() =>
      Object.assign(source, { files }, isOther && { study: null, options: {}, corrections: new Map() }),
    );
  };
  /** @param {File[]} files */
  const add = (files) =>
    after(
      () => (source.files = [...source.files.filter((old) => !files.some((file) => file.name === old.name)), ...files]),
    );
  const study = fileInput("observations", ([file]) => after(() => (source.study = file)));
  const controls = Object.keys(options).map((name) => optionControl(name, { id: name }));
  for (const control of controls) control.onchange = () => after(() => setOption(source, control.id, control.value));
  const another = element("label", { className: "picker" }, "Add another file", fileInput("more-files", add));

  function showChoices() {
    another.hidden = !source.files.length;
    for (const control of controls) control.value = source.options[control.id] ?? "";
    const entries = entriesOf(source);
    fill(
      chosen,
      entries.map(({ text, undo }) =>
        element(
          "li",
          {},
          element("bdi", {}, text),
          linkButton("Remove", `Remove ${text}`, () => after(undo)),
        ),
      ),
    );
  }

  function showFindings() {
    const isRead = source.files.length > 0;
    fill(asking, isRead && source.needs.some((name) => name in options) && questions(source, options, changed));
    refill(
      tables,
      isRead && describeTables(source.tables, (header, role) => after(() => source.corrections.set(header, role))),
    );
  }

  showChoices();
  showFindings();
  const more = folded(
    takesStudy ? "Time study and reading options" : "Reading options",
    takesStudy && field("Time study (model, station, time)", study),
    controls.map((control) => field(options[control.id][0], control)),
  );
  const drop = element(
    "label",
    { className: "picker drop" },
    prompt,
    element("small", {}, "xlsx, xls, ods, CSV or JSON"),
    fileInput("file", replace),
  );
  return {
    picker: [drop, chosen, another, pasting(source, changed), Object.assign(more, { id: "options" })],
    asking,
    tables,
    replace,
    changed,
    showFindings,
  };
}
