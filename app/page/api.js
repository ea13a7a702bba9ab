import { byId, element } from "./dom.js";

export class Refusal extends Error {
  constructor(status, body) {
    const { detail } = body;
    const sentence = (problem) => {
      const path = problem.loc.filter((part) => !["body", "file", "query", "instance"].includes(part)).join(".");
      return path && !problem.row ? `${path}: ${problem.msg}` : problem.msg;
    };
    super(Array.isArray(detail) ? detail.map(sentence).join("\n") : (detail ?? `The service answered ${status}.`));
    Object.assign(this, { status, body, problems: Array.isArray(detail) ? detail : [] });
  }
}

let keyPrompt = null;

function askForKey() {
  keyPrompt ??= new Promise((resolve) => {
    const [form, input] = [byId("key-form"), byId("key")];
    form.hidden = false;
    if (sessionStorage.apiKey) form.querySelector("label").textContent = "That API key was refused. Try another.";
    input.focus();
    form.onsubmit = (event) => {
      event.preventDefault();
      // A header holds bytes, so the key goes as its UTF-8.
      sessionStorage.apiKey = String.fromCharCode(...new TextEncoder().encode(input.value.trim()));
      [form.hidden, input.value, keyPrompt] = [true, "", null];
      resolve();
    };
  });
  return keyPrompt;
}

export async function call(path, options = {}) {
  for (;;) {
    const key = sessionStorage.apiKey;
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const reply = await fetch(path, { ...options, headers });
    if (reply.ok) return reply;
    if (reply.status !== 401) throw new Refusal(reply.status, await reply.json().catch(() => ({})));
    if (key === sessionStorage.apiKey) await askForKey();
  }
}

export const json = async (path, options) => (await call(path, options)).json();

export const post = (path, body, signal) =>
  json(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal });

export async function download(path) {
  const reply = await call(path);
  const name = reply.headers.get("Content-Disposition").match(/filename="(.*)"/)[1];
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
