// The one way to keep what a planner has begun: a form, a dropped list, a set-up, or moves by hand.
// A draft outlasts every change of view. Leaving or reloading the page asks first while one is unsaved.

/** @typedef {{isUnsaved: boolean}} Draft */

/** @type {Map<string, any>} */
const drafts = new Map();

/** @type {<Kind extends Draft>(key: string, create: () => Kind) => Kind} */
export function draftAt(key, create) {
  if (!drafts.has(key)) drafts.set(key, create());
  return drafts.get(key);
}

/** @param {string} key */
export const isUnsaved = (key) => Boolean(drafts.get(key)?.isUnsaved);

/** With those whose keys go on from this one after a line break, which are its parts. @param {string} key */
export function discardDraft(key) {
  for (const other of drafts.keys()) if (other === key || other.startsWith(`${key}\n`)) drafts.delete(other);
}

addEventListener("beforeunload", (event) => {
  if ([...drafts.keys()].some(isUnsaved)) event.preventDefault();
});
