// Files that are tried without a saved line.
import { draftAt } from "../drafts.js";
import { setTitle } from "../words.js";
import { Desk, DeskDraft } from "./desk.js";
import { linePanel } from "./line-panel.js";
import { solvingHead } from "./solving.js";

/** @param {AbortSignal} signal */
export function trialView(signal) {
  const desk = new Desk(
    "trial",
    draftAt("trial", () => new DeskDraft()),
    signal,
  );
  setTitle("Try a file");
  return [solvingHead(desk, "Try a file"), linePanel(desk)];
}
