// Fields, buttons and forms. While an action runs it cannot be started again, and if it fails the page says why.
import { box, element, fill, list, refill } from "./dom.js";
import { discardDraft, draftAt } from "./drafts.js";
import { reporting } from "./messages.js";
import { Objection, inPlainWords } from "./refusals.js";

const MOST_SUGGESTIONS = 500;

/** @type {Set<Promise<unknown>>} */
const sending = new Set();
let lists = 0;

/** @param {Properties<HTMLInputElement>} [properties] */
export const input = (properties) => element("input", properties);

/** @param {Properties<HTMLInputElement>} [properties] */
export const numberInput = (properties) => input({ type: "number", min: 0, step: "any", ...properties });

/** @param {Properties<HTMLInputElement>} [properties] */
export const timeInput = (properties) => input({ type: "datetime-local", ...properties });

/** @param {Choice[]} choices @param {Properties<HTMLSelectElement>} [properties] */
export function select(choices, properties) {
  const pairs = choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]));
  const node = element(
    "select",
    {},
    pairs.map(([value, text]) => element("option", { value }, text)),
  );
  Object.assign(node, properties);
  return node;
}

/** @type {(label: Child, control: Child, note?: Child) => HTMLLabelElement} */
export const field = (label, control, note) =>
  element("label", {}, label, control, note ? element("small", {}, note) : null);

/** @param {Properties<HTMLInputElement>} [properties] */
export const checkbox = (properties) => input({ type: "checkbox", ...properties });

/** @param {Child} label @param {HTMLInputElement} control */
export const checkField = (label, control) => element("label", { className: "check" }, control, label);

/** @param {...Child} children */
export const fields = (...children) => box("fields", children);

/** @param {...Child} children */
export const buttons = (...children) => element("p", { className: "buttons" }, children);

/** @param {string[]} sentences of the service @param {Properties<HTMLUListElement>} [properties] */
export const warningList = (sentences, properties) =>
  list(sentences.map(inPlainWords), { className: "warnings", ...properties });

/** Gives the input and its list. @param {HTMLInputElement} control @param {() => Iterable<string>} suggestions asked when it is entered */
export function suggesting(control, suggestions) {
  const options = element("datalist", { id: `suggestions-${(lists += 1)}` });
  control.setAttribute("list", options.id);
  control.autocomplete = "off";
  control.addEventListener("focus", () =>
    fill(
      options,
      [...new Set(suggestions())].slice(0, MOST_SUGGESTIONS).map((value) => element("option", { value })),
    ),
  );
  return [control, options];
}

/** @param {HTMLElement} node @param {() => unknown} action */
function oneAtATime(node, action) {
  const reported = reporting(action);
  return async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (node.ariaBusy === "true") return;
    node.ariaBusy = "true";
    await reported();
    node.ariaBusy = null;
  };
}

/** @param {Child} text @param {() => unknown} action @param {Properties<HTMLButtonElement>} [properties] */
export function button(text, action, properties) {
  const node = element("button", { type: "button", ...properties }, text);
  node.onclick = oneAtATime(node, action);
  return node;
}

/** @type {(text: string, ariaLabel: string | null, action: () => unknown) => HTMLButtonElement} */
export const linkButton = (text, ariaLabel, action) => button(text, action, { className: "link", ariaLabel });

/** @param {string} text */
export const submitButton = (text, className = "") => element("button", { className }, text);

/** @param {Properties<HTMLFormElement>} properties @param {() => unknown} action @param {...Child} children */
export function form(properties, action, ...children) {
  const node = element("form", properties, children);
  node.onsubmit = oneAtATime(node, action);
  return node;
}

/**
 * A form whose fields are a draft until it has been sent. It is then emptied.
 * @param {string} key of the draft
 * @param {string | null} unfinished what is wrong if it has been typed in, and not sent
 * @param {(values: Typing) => Child} draw gives fields that are `bound` to the values
 * @param {(values: Typing) => Promise<unknown>} action
 */
export function draftForm(key, unfinished, draw, action) {
  const draft = () =>
    draftAt(key, () => /** @type {{values: Typing, isUnsaved: boolean}} */ ({ values: {}, isUnsaved: false }));
  const mark = () => markUnfinished(node, draft().isUnsaved && unfinished);
  const send = async () => {
    await action(draft().values);
    discardDraft(key);
    refill(node, draw(draft().values));
    mark();
  };
  const node = form({}, () => whileSending(send()), draw(draft().values));
  node.oninput = () => {
    draft().isUnsaved = Object.keys(draft().values).length > 0;
    mark();
  };
  mark();
  return node;
}

/** @param {Promise<unknown>} sent */
export function whileSending(sent) {
  sending.add(sent);
  return sent.finally(() => sending.delete(sent));
}

/** A form that is on its way still counts as unfinished. This waits for those, and fails if one is refused. */
export const formsSent = () => Promise.all(sending);

/** @param {HTMLElement} node @param {string | false | null} sentence */
export function markUnfinished(node, sentence) {
  if (sentence) node.dataset.unfinished = sentence;
  else delete node.dataset.unfinished;
}

/** What was typed but is not part of the line stops a search once, so that nobody takes it to be included. */
export function stopForUnfinished(done = "started") {
  const nodes = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-unfinished]"))];
  const sentences = nodes.map((node) => node.dataset.unfinished);
  for (const node of nodes) markUnfinished(node, null);
  if (nodes.length)
    throw new Objection(`Nothing was ${done}. ${sentences.join(" ")} Press again to go on without that.`);
}

/**
 * A control that writes to `owner[name]` as it is typed in. An empty one leaves the field out, unless it had a default.
 * @template {Control} Kind
 * @param {Typing} owner
 * @param {string} name
 * @param {Kind} control
 */
export function bound(owner, name, control) {
  const [given, typed] = [owner[name], control instanceof HTMLInputElement ? control : null];
  control.name ||= name;
  if (given != null && typed?.type === "checkbox") typed.checked = given;
  else if (given != null)
    control.value = control.type === "datetime-local" ? given.replace(" ", "T").slice(0, 16) : given;
  control.addEventListener("input", () => {
    if (typed?.type === "checkbox") owner[name] = typed.checked;
    else if (control.value === "" && !typed?.defaultValue) delete owner[name];
    else owner[name] = typed?.type === "number" ? typed.valueAsNumber : control.value;
  });
  return control;
}

/**
 * The list `owner[name]`, with ways to add and remove entries.
 * @param {Typing} owner
 * @param {string} name
 * @param {{noun: string, draw: (entry: Typing, at: number) => Child, blank?: (entries: Typing[]) => Typing, className?: string}} kind
 */
export function listEditor(owner, name, { noun, draw, blank = () => ({}), className = "entry small" }) {
  const [node, add] = [box("entries"), `Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`];
  /** @param {Typing[]} entries */
  const change = (entries) => {
    owner[name] = entries;
    show();
    node.dispatchEvent(new Event("input", { bubbles: true }));
  };
  function show() {
    /** @type {Typing[]} */
    const entries = owner[name] ?? [];
    const drawn = entries.map((entry, at) =>
      element(
        "div",
        { className, role: "group", ariaLabel: `${noun} ${at + 1}` },
        draw(entry, at),
        linkButton("Remove", `Remove ${noun} ${at + 1}`, () => change(entries.toSpliced(at, 1))),
      ),
    );
    refill(
      node,
      drawn,
      linkButton(add, add, () => change([...entries, blank(entries)])),
    );
  }
  show();
  return node;
}
