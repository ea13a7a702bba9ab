// The drafts of this visit, by their job's id, so that looking at something else loses no edit.
import { emptySource } from "../reading/source.js";
import { newDraft, solvedCopy } from "./desk.js";

const TRIAL = "no job";
const [open, solved] = [new Map(), new Map()];

export function trialDraft() {
  if (!open.has(TRIAL)) open.set(TRIAL, newDraft(emptySource()));
  return open.get(TRIAL);
}

// A job's `draft`, and its `solvedLine`. `fetchDraft` is for a job that was not solved here.
export async function draftOf(id, fetchDraft) {
  if (!solved.has(id)) solved.set(id, await fetchDraft());
  if (!open.has(id)) open.set(id, solvedCopy(solved.get(id)));
  return { draft: open.get(id), solvedLine: solved.get(id).instance };
}

export const discardDraft = (id = TRIAL) => open.delete(id);

export function noteSolved(draft, oldId, id) {
  solved.set(id, solvedCopy(draft));
  discardDraft(oldId);
}

addEventListener("beforeunload", (event) => {
  if ([...open.values()].some((draft) => draft.edits.length && draft.changes.length)) event.preventDefault();
});
