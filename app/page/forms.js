// Fields, buttons and forms. While an action runs it cannot be started again, and if it fails the page says why.
import { element, fill, keepingPlace, linkButton } from "./dom.js";
import { reporting } from "./messages.js";

const sending = new Set();
let lists = 0;

export const input = (properties = {}) => element("input", properties);

export const numberInput = (properties = {}) => input({ type: "number", min: 0, step: "any", ...properties });

export const timeInput = (properties = {}) => input({ type: "datetime-local", ...properties });

// Each option is a value, or a value and its text.
export function select(options, properties = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return Object.assign(element("select", {}, pairs.map(([value, text]) => element("option", { value }, text))), properties);
}

export const field = (label, control, note = null) => element("label", {}, label, control, note && element("small", {}, note));

export const checkField = (label, box) => element("label", { className: "check" }, Object.assign(box, { type: "checkbox" }), label);

export const fields = (...children) => element("div", { className: "fields" }, children);

export const buttons = (...children) => element("p", { className: "buttons" }, children);

// Gives the input and its list. `suggestions` is asked when the input is entered.
export function suggesting(control, suggestions) {
  const list = element("datalist", { id: `suggestions-${lists += 1}` });
  control.setAttribute("list", list.id);
  control.autocomplete = "off";
  control.addEventListener("focus", () => fill(list, [...suggestions()].slice(0, 500).map((value) => element("option", { value }))));
  return [control, list];
}

function oneAtATime(node, action) {
  const reported = reporting(action);
  return async (event) => {
    event.preventDefault();
    if (node.ariaBusy === "true") return;
    node.ariaBusy = "true";
    await reported(event);
    node.ariaBusy = null;
  };
}

export const onClick = (node, action) => Object.assign(node, { onclick: oneAtATime(node, action) });

export const onSubmit = (node, action) => Object.assign(node, { onsubmit: oneAtATime(node, action) });

export const button = (text, action, properties = {}) => onClick(element("button", { type: "button", ...properties }, text), action);

export const submitButton = (text, className = "primary") => element("button", { className }, text);

// `unfinished` says what is wrong if the form has been typed in, and not sent.
export function form(action, unfinished, ...children) {
  const node = element("form", {}, children);
  node.oninput = () => markUnfinished(node, unfinished);
  const send = async (event) => {
    await action(event);
    markUnfinished(node, null);
  };
  return onSubmit(node, (event) => {
    const sent = send(event).finally(() => sending.delete(sent));
    sending.add(sent);
    return sent;
  });
}

// A form that is on its way still counts as unfinished. This waits for those, and rejects if one is refused.
export const formsSent = () => Promise.all(sending);

export function markUnfinished(node, sentence) {
  if (sentence) node.dataset.unfinished = sentence;
  else delete node.dataset.unfinished;
}

// What was typed but is not part of the line stops a search once, so that nobody takes it to be included.
export function stopForUnfinished() {
  const nodes = [...document.querySelectorAll("[data-unfinished]")];
  const sentences = nodes.map((node) => node.dataset.unfinished);
  for (const node of nodes) markUnfinished(node, null);
  if (nodes.length) throw new Error(`Nothing was started. ${sentences.join(" ")} Press again to go on without that.`);
}

// An input that writes to `owner[name]` as it is typed in. An empty one leaves the field out.
export function bound(owner, name, control) {
  if (owner[name] != null) control.value = control.type === "datetime-local" ? owner[name].replace(" ", "T").slice(0, 16) : owner[name];
  control.addEventListener("input", () => {
    if (control.value === "") delete owner[name];
    else owner[name] = control.type === "number" ? control.valueAsNumber : control.value;
  });
  return control;
}

// The list `owner[name]`, with ways to add and remove entries. `draw` gives an entry's fields, and `blank` a new entry.
export function listEditor(owner, name, { noun, draw, blank, className = "entry" }) {
  const node = element("div", { className: "entries" });
  const change = (list) => {
    owner[name] = list;
    keepingPlace(node, show);
    node.dispatchEvent(new Event("input", { bubbles: true }));
  };
  function show() {
    const list = owner[name] ?? [];
    const entries = list.map((entry, at) => element(
      "div", { className, role: "group", ariaLabel: `${noun} ${at + 1}` },
      draw(entry, at), linkButton("Remove", `Remove ${noun} ${at + 1}`, () => change(list.toSpliced(at, 1))),
    ));
    const add = `Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`;
    fill(node, entries, linkButton(add, add, () => change([...list, blank(list)])));
  }
  show();
  return node;
}
