// Files and how to read them, and what the last reading found in them.
import { queryString } from "../address.js";
import { ask } from "../api.js";
import { Objection, Refusal } from "../refusals.js";

export class Source {
  /** @type {File[]} */
  files = [];
  /** @type {File | null} */
  study = null;
  /** @type {Record<string, string>} */
  options = {};
  /** Each column's role, by its header. @type {Map<string, string>} */
  corrections = new Map();
  pasted = ""; // cells that have not been added yet
  /** @type {Schemas["ImportedTable"][]} */
  tables = [];
  /** The options that would settle the last refusal. @type {string[]} */
  needs = [];

  /** @param {string} name @param {unknown} content */
  static ofJson(name, content) {
    return Object.assign(new Source(), { files: [new File([JSON.stringify(content)], name)] });
  }

  copy() {
    return Object.assign(new Source(), this, {
      files: [...this.files],
      options: { ...this.options },
      corrections: new Map(this.corrections),
    });
  }

  get columns() {
    return [...this.corrections].map(([header, role]) => `${header}:${role}`);
  }

  // A browser refuses to read a file that has changed since it was chosen.
  async checkUnchanged() {
    for (const file of this.study ? [...this.files, this.study] : this.files) {
      await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => {
          throw new Objection(`${file.name} has changed on disk since it was read. Choose it again.`);
        });
    }
  }

  /**
   * Sends the files, and notes what was found in them, even if they are refused.
   * @param {string} path
   * @param {Query} query
   * @param {(path: string, body: FormData) => Promise<any>} how
   */
  async send(path, query = {}, how = ask) {
    await this.checkUnchanged();
    const body = new FormData();
    for (const file of this.files) body.append("file", file);
    if (this.study) body.append("observations", this.study);
    try {
      const reply = await how(path + queryString({ ...this.options, ...query, column: this.columns }), body);
      [this.tables, this.needs] = [reply.tables, []];
      return reply;
    } catch (error) {
      if (error instanceof Refusal) [this.tables, this.needs] = [error.tables, error.needs];
      throw error;
    }
  }
}
