// Who is at the page: the API key, and the name that a line's history shows.
import { element } from "./dom.js";

/** A header holds bytes, so text goes as its UTF-8. @param {string} text */
const asHeader = (text) => String.fromCharCode(...new TextEncoder().encode(text.trim()));

/** @returns {string | undefined} */
export const storedKey = () => sessionStorage.apiKey ?? localStorage.apiKey;

export const accessHeaders = () => ({
  ...(storedKey() && { Authorization: `Bearer ${storedKey()}` }),
  ...(localStorage.userName && { "Taktline-User": asHeader(localStorage.userName) }),
});

function forgetKey() {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem("apiKey");
}

export const keyButton = element(
  "button",
  { type: "button", className: "link", hidden: !storedKey() },
  "Use another key",
);
keyButton.onclick = () => {
  forgetKey();
  location.reload();
};

const prompt = element("label", { htmlFor: "key" }, "This service needs an API key.");
const key = element("input", { id: "key", type: "password", autocomplete: "off", required: true });
const isKept = element("input", { type: "checkbox" });

export const keyForm = element(
  "form",
  { id: "key-form", className: "card", hidden: true },
  prompt,
  element(
    "div",
    { className: "inline" },
    key,
    element("button", { className: "primary" }, "Use key"),
    element("label", { className: "check" }, isKept, "Keep it on this device, and not only until this tab is closed"),
  ),
);

/** @type {Promise<void> | null} */
let asking = null;

export const isAskingForKey = () => asking !== null;

export function askForKey() {
  asking ??= new Promise((resolve) => {
    keyForm.hidden = false;
    if (storedKey()) prompt.textContent = "That API key was refused. Try another.";
    key.focus();
    keyForm.onsubmit = (event) => {
      event.preventDefault();
      forgetKey();
      (isKept.checked ? localStorage : sessionStorage).apiKey = asHeader(key.value);
      [keyForm.hidden, key.value, asking, keyButton.hidden] = [true, "", null, false];
      resolve();
    };
  });
  return asking;
}

export function nameField() {
  const name = element("input", { value: localStorage.userName ?? "", maxLength: 60, autocomplete: "name" });
  name.oninput = () => (localStorage.userName = name.value.replaceAll(/\p{Cc}/gu, " ").trim());
  return element("label", { className: "user" }, "Your name", name);
}
