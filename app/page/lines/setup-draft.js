// A line that is being set up: what was saved, with what its files say, and then what the planner has typed.
// The service lays these over each other, and converts their units.
import { ask, get, linePath, write } from "../api.js";
import { asTyped } from "../editing/features.js";
import { Source } from "../reading/source.js";
import { nullIf } from "../refusals.js";
import { setUpIn } from "./line.js";

/** @type {(one: unknown, other: unknown) => boolean} */
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

const empty = () => /** @type {SetUp} */ ({ instance: {} });

export class SetupDraft {
  source = new Source();
  base = empty(); // the saved line with its files
  line = empty(); // The forms write to this.
  /** Of the saved line under the base. Null for a new line. @type {string | null} */
  version = null;
  name = ""; // that is being typed for a new line
  /** @type {string[]} */
  warnings = [];
  hasOrders = false; // in its files
  isUnread = false;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /** @param {string | null} saved the name of the saved line */
  constructor(saved) {
    this.saved = saved;
  }

  get isUnsaved() {
    return this.source.files.length > 0 || !isSame(this.line, this.base);
  }

  /** Changes take turns, so that the last one asked for is the one that holds. @type {<Outcome>(change: () => Promise<Outcome>) => Promise<Outcome>} */
  #inTurn(change) {
    const done = this.#last.then(change);
    this.#last = done.catch(() => {});
    return done;
  }

  /** The service's answer about the line. It is asked again if the planner has typed on meanwhile. @param {() => Promise<any>} question */
  async #unlessTypedIn(question) {
    for (;;) {
      const [asked, reply] = [JSON.stringify(this.line), await question()];
      if (asked === JSON.stringify(this.line)) return reply;
    }
  }

  /** Reads the saved line and the files anew. Gives the fields in which what was typed stands in place of what is new. */
  readAgain() {
    return this.#inTurn(async () => {
      this.isUnread = true;
      const read = this.source.files.length
        ? await this.source.send("page/plant", { line: this.saved })
        : this.saved
          ? await get(linePath(this.saved))
          : empty();
      const theirs = setUpIn(read);
      if (!this.saved) theirs.instance.time_zone ??= Intl.DateTimeFormat().resolvedOptions().timeZone;
      /** @type {Omit<Schemas["MergedSetUp"], "line"> & {line: SetUp}} */
      const { line, conflicts, warnings } = isSame(this.line, this.base)
        ? { line: structuredClone(theirs), conflicts: [], warnings: [] }
        : await this.#unlessTypedIn(() => ask("page/merged", { base: this.base, ours: this.line, theirs }));
      [this.base, this.line, this.version, this.isUnread] = [theirs, line, read.version ?? null, false];
      [this.warnings, this.hasOrders] = [[...(read.warnings ?? []), ...warnings], Boolean(read.has_work)];
      return conflicts;
    });
  }

  /** Where neither the saved line nor the files have a unit, this only names it. @param {Plant["time_unit"]} unit */
  setUnit(unit) {
    return this.#inTurn(async () => {
      const converted = () => ask("page/converted", { instance: this.line.instance, unit });
      this.line.instance = this.base.instance.time_unit
        ? await this.#unlessTypedIn(converted)
        : { ...this.line.instance, time_unit: unit };
    });
  }

  settled() {
    return this.#last;
  }

  /**
   * Gives null if someone else has saved a line of that name meanwhile.
   * @param {string} name
   * @param {Vocabulary} vocabulary
   * @returns {Promise<Schemas["SavedLine"] | null>}
   */
  async save(name, vocabulary) {
    const [line, { extra_times: saved = [] }] = [structuredClone(this.line), this.base.instance];
    const typed = line.instance.extra_times?.filter((extra) => !saved.some((one) => isSame(one, extra))) ?? [];
    if (typed.length) (await asTyped(typed, vocabulary)).forEach((extra, at) => Object.assign(typed[at], extra));
    return write(linePath(name), line, { method: "PUT", version: this.version }).catch(nullIf(412));
  }
}
