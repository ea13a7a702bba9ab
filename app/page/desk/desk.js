// A line that can be edited and solved: that of a job, or of files that are being tried.
//
// The line is always its source with its edits made. So the edits are made again whenever the source is read again.
import { ask } from "../api.js";
import { Source } from "../reading/source.js";
import { NoContact, Objection } from "../refusals.js";
import { Watched } from "../watched.js";

/** @typedef {{description: string, changesTo: (instance: Instance) => object}} Edit as `Changes` in app/planning/changing.py */

export class DeskDraft {
  source = new Source();
  /** @type {string | null} */
  name = null;
  /** @type {DeskLine | null} */
  line = null;
  /** The solver's settings that came with the line. @type {Schemas["Options"]} */
  solver = {};
  /** Those that the planner has chosen. @type {Typing} */
  settings = {};
  /** @type {string[]} */
  warnings = [];
  /** @type {Edit[]} */
  edits = [];
  /** What has not been solved yet, in words. @type {string[]} */
  changes = [];
  /** The edits that the source no longer allows. @type {string[]} */
  leftOut = [];
  /** Made by hand. Each has the position that its unit had. @type {(Moved & {from: number})[]} */
  moves = [];
  /** What to go back to if the changes are discarded. @type {DeskDraft | null} */
  asSolved = null;

  get isUnsaved() {
    return this.moves.length > 0 || this.changes.length > 0 || Boolean(this.source.pasted);
  }

  /** The same line, with nothing left to solve. */
  solvedCopy() {
    const { name, line, solver, warnings } = this;
    const copy = () =>
      Object.assign(new DeskDraft(), {
        name,
        line,
        solver,
        warnings,
        source: this.source.copy(),
        edits: [...this.edits],
      });
    return Object.assign(copy(), { asSolved: copy() });
  }
}

/** @type {(line: DeskLine, edit: Edit) => Promise<DeskLine>} */
const edited = ({ instance }, { changesTo }) => ask("page/changes", { instance, changes: changesTo(instance) });

export class Desk extends Watched {
  /** @type {Job | null} */
  job = null;
  /** The job's own line. @type {JobLine | null} */
  solved = null;
  /** The job's own sequence, once it has been fetched. @type {Plan | null} */
  solvedPlan = null;
  /** Why units cannot be moved, if they cannot. */
  whyFixed = "";
  /** @type {Promise<unknown>} */
  #pending = Promise.resolve();

  /** @param {string} key of the draft @param {DeskDraft} draft @param {AbortSignal} signal */
  constructor(key, draft, signal) {
    super();
    this.key = key;
    this.draft = draft;
    this.signal = signal;
  }

  /** The sequence on the screen. */
  get plan() {
    return this.draft.moves.at(-1)?.plan ?? this.solvedPlan;
  }

  /** It fails if a change that is still on its way is refused, so that Solve does not quietly run without it. */
  settled() {
    return this.#pending;
  }

  /** Changes are made one at a time. @param {() => Promise<void>} change */
  #inTurn(change) {
    const done = this.#pending
      .catch(() => {})
      .then(change)
      .finally(() => {
        if (this.#pending === done) this.#pending = Promise.resolve();
        return this.announce();
      });
    this.#pending = done;
    return done;
  }

  /** @param {string} description @param {Edit["changesTo"]} changesTo */
  edit(description, changesTo) {
    const { draft } = this;
    return this.#inTurn(async () => {
      if (!draft.line) throw new Objection("The files could not be read. Correct that first.");
      draft.line = await edited(draft.line, { description, changesTo });
      draft.edits.push({ description, changesTo });
      draft.changes.push(description);
    });
  }

  readAgain() {
    const [{ draft }, changes] = [this, this.job ? ["The files have been read again."] : []];
    return this.#inTurn(async () => {
      Object.assign(draft, {
        line: null,
        warnings: [],
        leftOut: [],
        changes: [...changes, ...draft.edits.map((edit) => edit.description)],
      });
      if (!draft.source.files.length) return;
      const read = await draft.source.send("page/imports");
      let line = read;
      for (const edit of draft.edits) {
        try {
          line = await edited(line, edit);
          changes.push(edit.description);
        } catch (error) {
          if (!(error instanceof Objection) || error instanceof NoContact) throw error;
          draft.leftOut.push(`Left out, since it does not fit these files: ${edit.description} ${error.message}`);
        }
      }
      const solver = { ...this.solved?.solver, ...read.solver };
      Object.assign(draft, {
        line,
        changes,
        solver,
        warnings: read.warnings,
        name: draft.source.files[0].name.toWellFormed(),
      });
    });
  }
}
