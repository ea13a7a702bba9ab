// Calls to the service: `get` and `ask` change nothing, and `write` is the one way to change something.
import { accessHeaders, askForKey, storedKey } from "./access.js";
import { queryString } from "./address.js";
import { element } from "./dom.js";
import { discardDraft, draftAt } from "./drafts.js";
import { sayUnanswered } from "./messages.js";
import { NoContact, Refusal } from "./refusals.js";

const [FROM_A_PROXY, UNAVAILABLE] = [[502, 504], 503];

/** A browser reports a lost connection as a TypeError. @param {unknown} error @returns {never} */
function lost(error) {
  const isLost = error instanceof TypeError || (error instanceof DOMException && error.name === "TimeoutError");
  throw isLost ? new NoContact("The service cannot be reached. Try again.") : error;
}

/** @param {string} path @param {RequestInit} options */
async function call(path, options = {}) {
  for (;;) {
    const key = storedKey();
    const reply = await fetch(path, { ...options, headers: { ...options.headers, ...accessHeaders() } }).catch(lost);
    if (reply.ok) return reply;
    if (FROM_A_PROXY.includes(reply.status)) lost(new TypeError());
    if (reply.status !== 401) throw new Refusal(reply.status, await reply.json().catch(() => ({})));
    if (key === storedKey()) await askForKey();
  }
}

/** Null for an empty reply. One with an ETag gets that as its `version`. @param {Response} reply @returns {Promise<any>} */
async function contentOf(reply) {
  const text = await reply.text().catch(lost);
  const [content, version] = [text ? JSON.parse(text) : null, reply.headers.get("ETag")];
  return content && version ? Object.defineProperty(content, "version", { value: version }) : content;
}

/** @param {unknown} body @returns {RequestInit} */
const sending = (body) =>
  body instanceof FormData || body === undefined
    ? { body }
    : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };

/** @type {(path: string, query?: Query, signal?: AbortSignal) => Promise<any>} */
export const get = async (path, query = {}, signal) => contentOf(await call(path + queryString(query), { signal }));

/** @type {(path: string, body: unknown, signal?: AbortSignal) => Promise<any>} */
export const ask = async (path, body, signal) =>
  contentOf(await call(path, { method: "POST", ...sending(body), signal }));

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** The writes that are on their way, by what each is about. @type {Map<string, Promise<any>>} */
const writing = new Map();

/** Sends the very same request until the service answers, so that whatever waits for it goes on where it was.
 * @param {string} path @param {RequestInit} request */
async function untilAnswered(path, request) {
  const waiting = { isUnsaved: false };
  const key = `write ${newKey()}`;
  draftAt(key, () => waiting);
  try {
    for (;;) {
      try {
        return await contentOf(await call(path, request));
      } catch (error) {
        const status = error instanceof Refusal && error.status;
        if (waiting.isUnsaved && request.method === "DELETE" && status === 404) return null;
        if (!(error instanceof NoContact || status === UNAVAILABLE)) throw error;
      }
      waiting.isUnsaved = true;
      sayUnanswered(
        "The service has not answered yet. Keep this page open: it goes on trying, and does nothing twice.",
      );
      await pause(1);
    }
  } finally {
    discardDraft(key);
    if (waiting.isUnsaved) sayUnanswered("");
  }
}

/**
 * Each write has an idempotency key. One that is made again while it waits for its answer is not sent twice.
 * @param {string} path
 * @param {unknown} [body]
 * @param {object} [options]
 * @param {"POST" | "PUT" | "DELETE"} [options.method]
 * @param {string | null} [options.version] that what it changes must still have. Null says that it must be new.
 * @param {string} [options.about] what makes it the same write, where its body may differ by then
 * @param {string} [options.key]
 */
export async function write(path, body, { method = "POST", version, about, key = newKey() } = {}) {
  const sent = sending(body);
  const intent = JSON.stringify([method, path, about ?? sent.body]);
  /** @type {Record<string, string>} */
  const condition = version === undefined ? {} : version === null ? { "If-None-Match": "*" } : { "If-Match": version };
  const headers = { ...sent.headers, ...condition, "Idempotency-Key": key };
  const answer = writing.get(intent) ?? untilAnswered(path, { ...sent, method, headers });
  writing.set(intent, answer);
  return answer.finally(() => writing.delete(intent));
}

/** @param {string} name */
export const linePath = (name) => `v1/lines/${encodeURIComponent(name)}`;

/** @type {(seconds: number) => Promise<void>} */
export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/** @param {string} path @param {Query} query */
export async function download(path, query = {}) {
  const reply = await call(path + queryString(query));
  const disposition = reply.headers.get("Content-Disposition") ?? "";
  const [, name = "download"] =
    disposition.match(/filename\*=UTF-8''(.*)/) ?? disposition.match(/filename="(.*)"/) ?? [];
  const href = URL.createObjectURL(await reply.blob().catch(lost));
  element("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** EventSource cannot send a key, so the stream is read by hand. @param {string} path @param {AbortSignal} signal */
export async function* events(path, signal) {
  const reader = (await call(path, { signal })).body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let part; reader && !(part = await reader.read().catch(lost)).done;) {
    const lines = (pending + part.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) if (line.startsWith("data: ")) yield JSON.parse(line.slice(6));
  }
}
