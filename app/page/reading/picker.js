// Choosing files, and correcting how they are read.
import { element, fill, keepingPlace, linkButton } from "../dom.js";
import { buttons, field, fields, input, markUnfinished, onSubmit, submitButton } from "../forms.js";
import { reporting } from "../messages.js";
import { describeTables } from "./columns.js";
import { DAY_OPTIONS, describeOption, optionControl } from "./options.js";

const PASTED = "Pasted cells";

// The input is emptied, so that choosing the same file again, after correcting it, is a change.
function fileInput(id, take) {
  const control = input({ id, type: "file", multiple: true });
  control.onchange = () => {
    const files = [...control.files];
    control.value = "";
    return files.length && take(files);
  };
  return control;
}

function setOption(source, name, value) {
  if (value) source.options[name] = value;
  else delete source.options[name];
}

// Everything that bears on the reading is listed, so that nothing in a closed panel is used without a word.
function entriesOf(source) {
  return [
    ...source.files.map((file) => [file.name, () => {
      source.files = source.files.filter((other) => other !== file);
      source.corrections.clear();
    }]),
    source.study && [`Time study: ${source.study.name}`, () => { source.study = null; }],
    ...Object.entries(source.options).map(([name, value]) => [describeOption(name, value), () => setOption(source, name, "")]),
    ...[...source.corrections].map(([header, meaning]) => [`Column ${header}: ${meaning}`, () => source.corrections.delete(header)]),
  ].filter(Boolean);
}

function pasting(source, changed) {
  const cells = element("textarea", { id: "pasted", rows: 4, wrap: "off" });
  cells.oninput = () => markUnfinished(cells, cells.value.trim() && "The pasted cells have not been added.");
  const add = () => {
    if (!cells.value.trim()) return cells.focus();
    const count = source.files.filter((file) => file.name.startsWith(PASTED)).length;
    source.files.push(new File([cells.value], count ? `${PASTED} ${count + 1}` : PASTED));
    cells.value = "";
    cells.oninput();
    return changed();
  };
  return element(
    "details", {}, element("summary", {}, "Paste cells from a spreadsheet"),
    field("Cells, with their header", cells), buttons(element("button", { id: "add-pasted", type: "button", onclick: add }, "Add these cells")),
  );
}

// The answers go into the reading options, where they stay.
function questions(source, offered, changed) {
  const names = [...new Set([...source.needs, "horizon"])].filter((name) => name in offered);
  const controls = names.map((name) => optionControl(name, { id: `ask-${name}`, value: source.options[name] ?? "", required: name !== "horizon" }));
  const node = element(
    "form", { id: "asking", className: "card" }, element("h2", {}, "What the files do not say"),
    fields(names.map((name, at) => field(DAY_OPTIONS[name][0], controls[at]))), buttons(submitButton("Read again")),
  );
  return onSubmit(node, () => {
    names.forEach((name, at) => setOption(source, name, controls[at].value));
    return changed();
  });
}

// `read` is called whenever the source has changed. Gives the `picker`, what it is `asking`, and the `tables` that were found.
export function sourcePicker(source, { prompt, options, takesStudy = true }, read) {
  const [list, asking, tables] = [element("ul", { id: "sources", className: "sources" }), element("div"), element("div")];
  const changed = reporting(async () => {
    showChoices();
    try {
      await read();
    } finally {
      showFindings();
    }
  });
  const replace = (files) => {
    // The options were for the last files, unless this is one of them again.
    const isOther = source.files.length && !files.some((file) => source.files.some((old) => old.name === file.name));
    Object.assign(source, { files }, isOther && { study: null, options: {}, corrections: new Map() });
    return changed();
  };
  const add = (files) => {
    source.files = [...source.files.filter((old) => !files.some((file) => file.name === old.name)), ...files];
    return changed();
  };
  const study = fileInput("observations", ([file]) => {
    source.study = file;
    return changed();
  });
  const controls = Object.keys(options).map((name) => optionControl(name, {
    id: name,
    onchange: ({ target }) => {
      setOption(source, name, target.value);
      return changed();
    },
  }));
  const another = element("label", { className: "picker" }, "Add another file", fileInput("more-files", add));

  function showChoices() {
    another.hidden = !source.files.length;
    for (const control of controls) control.value = source.options[control.id] ?? "";
    fill(list, entriesOf(source).map(([text, undo]) => element("li", {}, element("bdi", {}, text), linkButton("Remove", `Remove ${text}`, () => {
      undo();
      return changed();
    }))));
  }

  function showFindings() {
    const correct = (header, meaning) => {
      source.corrections.set(header, meaning);
      return changed();
    };
    const isRead = source.files.length > 0;
    fill(asking, isRead && source.needs.some((name) => name in options) && questions(source, options, changed));
    keepingPlace(tables, () => fill(tables, isRead && describeTables(source.tables, correct)));
  }

  showChoices();
  showFindings();
  const picker = element(
    "div", {},
    element("label", { className: "picker drop" }, prompt, element("small", {}, "xlsx, xls, ods, CSV or JSON"), fileInput("file", replace)),
    list, another, pasting(source, changed),
    element(
      "details", { id: "options" }, element("summary", {}, takesStudy ? "Time study and reading options" : "Reading options"),
      takesStudy && field("Time study (model, station, time)", study), controls.map((control) => field(options[control.id][0], control)),
    ),
  );
  return { picker, asking, tables, replace };
}
