// Every view has an address, in the fragment: its parts, and perhaps a query.

/** Empty values are left out, and a list repeats its name. @param {Query} query */
export function queryString(query) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((one) => [name, String(one ?? "")]),
  );
  const text = new URLSearchParams(pairs.filter(([, value]) => value !== "")).toString();
  return text && `?${text}`;
}

/** @type {(parts: string[], query?: Query) => string} */
export const addressOf = (parts, query = {}) => `#/${parts.map(encodeURIComponent).join("/")}${queryString(query)}`;

/** @type {(name: string, view?: string, query?: Query) => string} */
export const lineAddress = (name, view = "week", query = {}) => addressOf(["lines", name, view], query);

/** @type {(id: string, tab?: string, query?: Query) => string} */
export const jobAddress = (id, tab, query = {}) => addressOf(["jobs", id, ...(tab ? [tab] : [])], query);

/** @param {string} part */
function decoded(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part; // It was typed with a bare %.
  }
}

/** @returns {{parts: string[], query: Record<string, string | undefined>}} */
export function here() {
  const [path, query = ""] = location.hash.slice(1).split(/\?(.*)/s);
  if (path && !path.startsWith("/")) {
    const [id, other] = path.split("/"); // `#id` and `#id/other` are links that people have kept.
    return { parts: ["jobs", id, ...(other ? ["compare"] : [])], query: { with: other } };
  }
  return { parts: path.split("/").filter(Boolean).map(decoded), query: Object.fromEntries(new URLSearchParams(query)) };
}

/** Notes in the address what has been chosen within a view. @param {Query} query */
export function note(query) {
  history.replaceState(null, "", addressOf(here().parts, { ...here().query, ...query }));
}

/** @param {string} address */
export function go(address) {
  if (location.hash === address) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
}
