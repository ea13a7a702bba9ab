// Every view has an address, in the fragment: its parts, and perhaps a query.

export function addressOf(parts, query = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null && value !== "")).toString();
  return `#/${parts.map(encodeURIComponent).join("/")}${given && `?${given}`}`;
}

export const lineAddress = (name, view = "week", query = {}) => addressOf(["lines", name, view], query);

export const jobAddress = (id, tab = null, query = {}) => addressOf(["jobs", id, tab].filter(Boolean), query);

export function here() {
  const [path, query = ""] = location.hash.slice(1).split(/\?(.*)/s);
  if (path && !path.startsWith("/")) { // `#id` and `#id/other` are links that people have kept.
    const [id, other] = path.split("/");
    return { parts: ["jobs", id, other && "compare"].filter(Boolean), query: { with: other } };
  }
  return { parts: path.split("/").filter(Boolean).map(decodeURIComponent), query: Object.fromEntries(new URLSearchParams(query)) };
}

// Notes in the address what has been chosen within a view.
export function note(query) {
  history.replaceState(null, "", addressOf(here().parts, { ...here().query, ...query }));
}

export function go(address) {
  if (location.hash === address) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
}
