// An open saved line. Its `board` is what all its views need, as app/views/board.py gives it, and follows its events.
import { queryString } from "../address.js";
import { get, linePath, write } from "../api.js";
import { keepFollowing, nextEvent } from "../following.js";
import { Watched } from "../watched.js";
import { useZone } from "../words.js";

/** The fields that save a line, out of a reply that has more. @param {SetUp} reply @returns {SetUp} */
export const setUpIn = ({ instance, solver, keep, late_weight, stability_cost, columns }) =>
  JSON.parse(JSON.stringify({ instance, solver, keep, late_weight, stability_cost, columns }));

export class Line extends Watched {
  #drawn; // the tag of the last board that every view has drawn

  /** @param {Board} board @param {AbortSignal} signal that its view has been left */
  constructor(board, signal) {
    super();
    this.board = board;
    this.signal = signal;
    this.#drawn = board.tag;
    this.name = board.state.name;
    this.path = linePath(this.name);
  }

  /** @param {string} name @param {AbortSignal} signal */
  static async open(name, signal) {
    const line = new Line(await get("page/board", { line: name }, signal), signal);
    useZone(line.board.time_zone);
    keepFollowing(
      (limit) => nextEvent(name, line.board.state.last_event, limit).then(() => line.refresh(limit)),
      signal,
    );
    return line;
  }

  /** @returns {Vocabulary} */
  get vocabulary() {
    const { features, saved, time_zone } = this.board;
    return {
      known: new Map([["model", saved.instance.models.map((model) => model.name)], ...Object.entries(features)]),
      time_zone,
    };
  }

  /** The path of one of the page's own calls about this line. @param {string} call */
  pathOf(call) {
    return `page/${call}${queryString({ line: this.name })}`;
  }

  /** @param {string} call @param {Query} query */
  get(call, query = {}) {
    return get(`page/${call}`, { line: this.name, ...query }, this.signal);
  }

  /** Order ids as the line has them, whatever their case of letters. @param {string[]} typed @returns {Promise<string[]>} */
  async idsOf(typed) {
    return typed.length ? this.get("ids", { typed }) : [];
  }

  async refresh(signal = this.signal) {
    /** @type {Board | null} */
    const board = await get("page/board", { line: this.name, known: this.#drawn }, signal);
    if (!board) return;
    this.board = board;
    useZone(board.time_zone);
    await this.announce();
    this.#drawn = board.tag;
  }

  /** Saves what `change` gives for the line as it stands. If someone else saves in between, that is refused.
   * @param {(saved: Schemas["SavedLine"]) => Partial<SetUp>} change */
  async amend(change) {
    const saved = await get(this.path);
    await write(this.path, { ...setUpIn(saved), ...change(saved) }, { method: "PUT", version: saved.version });
    await this.refresh();
  }
}
