// Calls to the service.
import { byId, element } from "./dom.js";
import { capitalised } from "./words.js";

const CONTAINERS = ["body", "file", "query", "path", "instance", "changes", "add"];

// ["rules", 1, "at_most"] is "Rule 2, at most".
function placeOf(path) {
  const words = [];
  for (const [at, part] of path.entries()) {
    if (typeof part !== "number") words.push(CONTAINERS.includes(part) ? "" : part.replaceAll("_", " "));
    else if (/s$/.test(path[at - 1])) words.push(`${words.pop().slice(0, -1)} ${part + 1}`);
  }
  return capitalised(words.filter(Boolean).join(", "));
}

export class Refusal extends Error {
  constructor(status, body) {
    const problems = Array.isArray(body.detail) ? body.detail : [];
    const sentences = problems.map(({ loc, msg, row }) => [!row && placeOf(loc), msg].filter(Boolean).join(": "));
    super((sentences.join("\n") || body.detail || `The service answered ${status}.`).replaceAll("`", ""));
    Object.assign(this, { status, body, problems });
  }
}

let keyPrompt = null;

export const storedKey = () => sessionStorage.apiKey ?? localStorage.apiKey;

export function forgetKey() {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem("apiKey");
}

function askForKey() {
  keyPrompt ??= new Promise((resolve) => {
    const [form, input] = [byId("key-form"), byId("key")];
    form.hidden = false;
    if (storedKey()) form.querySelector("label").textContent = "That API key was refused. Try another.";
    input.focus();
    form.onsubmit = (event) => {
      event.preventDefault();
      forgetKey();
      // A header holds bytes, so the key goes as its UTF-8.
      (byId("keep-key").checked ? localStorage : sessionStorage).apiKey = String.fromCharCode(...new TextEncoder().encode(input.value.trim()));
      [form.hidden, input.value, keyPrompt, byId("forget-key").hidden] = [true, "", null, false];
      resolve();
    };
  });
  return keyPrompt;
}

export async function call(path, options = {}) {
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const reply = await fetch(path, { ...options, headers });
    if (reply.ok) return reply;
    if (reply.status !== 401) throw new Refusal(reply.status, await reply.json().catch(() => ({})));
    if (key === storedKey()) await askForKey();
  }
}

export const json = async (path, options) => (await call(path, options)).json();

export const post = (path, body, signal) => json(path, { method: "POST", body: JSON.stringify(body), signal });

export const linePath = (name) => `v1/lines/${encodeURIComponent(name)}`;

// For a `catch` that expects one refusal. It gives null for that, and throws any other error on.
export const nullIf = (status) => (error) => {
  if (error instanceof Refusal && error.status === status) return null;
  throw error;
};

export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

export async function download(path) {
  const reply = await call(path);
  const disposition = reply.headers.get("Content-Disposition");
  const name = decodeURIComponent((disposition.match(/filename\*=UTF-8''(.*)/) ?? disposition.match(/filename="(.*)"/))[1]);
  const href = URL.createObjectURL(await reply.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// EventSource cannot send a key, so the stream is read by hand.
export async function* events(path, signal) {
  const reader = (await call(path, { signal })).body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (pending + part.value).split("\n");
    pending = lines.pop();
    for (const line of lines) if (line.startsWith("data: ")) yield JSON.parse(line.slice(6));
  }
}
