// Taking an order list: what it would change is shown first, and only that is then done.
import { write } from "../api.js";
import { card, element, fill, hint, list, scrolling, table } from "../dom.js";
import { discardDraft, draftAt } from "../drafts.js";
import { bound, button, buttons, checkField, checkbox, linkButton, markUnfinished, warningList } from "../forms.js";
import { say } from "../messages.js";
import { LIST_OPTIONS, describeOption } from "../reading/options.js";
import { sourcePicker } from "../reading/picker.js";
import { Source } from "../reading/source.js";
import { Objection, nullIf, roleName } from "../refusals.js";
import { counted, number } from "../words.js";
import { planLine } from "./planning.js";

/** @typedef {Schemas["OrderChanges"] & {version: string}} Preview */
/** @typedef {NonNullable<SetUp["columns"]>} Columns */

const KINDS = /** @type {const} */ ([
  ["added", "New"],
  ["changed", "Changed"],
  ["removed", "Gone"],
]);

class ListDraft {
  source = new Source();
  isWhole = true;

  get isUnsaved() {
    return this.source.files.length > 0 || Boolean(this.source.pasted);
  }
}

/** @param {string} name of the line */
export const listDraft = (name) => draftAt(`line ${name}\nlist`, () => new ListDraft());

/** @param {string} column as in `Beleg:order` */
const split = (column) => [column.slice(0, column.lastIndexOf(":")), column.slice(column.lastIndexOf(":") + 1)];

/**
 * The line's `columns` with this list's options, or null if they need no change. The service itself remembers the
 * corrections, but the line's own `column` would outrank them.
 * @param {Columns} columns
 * @param {Source} source
 */
function remembered(columns, { options: { where, ...others }, corrections }) {
  const column = columns.column?.filter((one) => !corrections.has(split(one)[0]));
  const now = { ...columns, ...others, ...(where && { where: [where] }), ...(column && { column }) };
  return JSON.stringify(now) === JSON.stringify(columns) ? null : now;
}

/** How the line reads its lists. An option can be forgotten, and a column's role corrected. @param {Line} line @param {() => unknown} changed */
function rememberedList(line, changed) {
  const {
    saved: { columns = {} },
    answers,
  } = line.board;
  /** @type {(name: string, value: string) => Promise<unknown>} */
  const forget = async (name, value) => {
    const others = Object.entries(columns).flatMap(([own, values]) =>
      own !== name ? [[own, values]] : Array.isArray(values) ? [[own, values.filter((one) => one !== value)]] : [],
    );
    await line.amend(() => ({ columns: Object.fromEntries(others) }));
    return changed();
  };
  /** @param {string[]} pair */
  const describeColumn = ([header, role]) => `Column ${header}: ${roleName(role)}`;
  const options = Object.entries(columns).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => {
      const text = name === "column" ? describeColumn(split(value)) : describeOption(name, value);
      return [element("bdi", {}, text), linkButton("Forget", `Forget ${text}`, () => forget(name, value))];
    }),
  );
  const all = [...options, ...Object.entries(answers).map(describeColumn)];
  return all.length > 0 && [hint("Remembered for this line:"), list(all, { id: "remembered", className: "sources" })];
}

/** @param {Preview} preview */
function differences(preview) {
  const counts = KINDS.map(([kind, word]) => `${number(preview[kind])} ${word.toLowerCase()}`);
  const { differences: listed, added, changed, removed, unchanged } = preview;
  const rows = KINDS.toReversed().flatMap(([kind, word]) =>
    listed.filter((one) => one.kind === kind).map((one) => [element("strong", {}, word), one.order, one.message]),
  );
  return [
    element("h2", { id: "order-counts" }, `${counts.join(", ")}, ${number(unchanged)} unchanged`),
    warningList(preview.warnings),
    rows.length > 0 && scrolling("What would change", table(["Change", "Order", "What"], rows), "wrapping"),
    rows.length < added + changed + removed &&
      hint(`The table has the first of each kind, ${counted(rows.length, "order")} in all.`),
  ];
}

/** @param {Line} line */
export function orderListForm(line) {
  const [picker, outcome, preview] = [element("div"), element("div"), element("div")];
  const path = `${line.path}/orders`;
  let [reads, files] = [0, startOver()];

  /** @param {Preview} tried */
  async function take({ version }) {
    const { source, isWhole } = listDraft(line.name);
    if (
      !(await source
        .send(path, { replace: isWhole }, (to, body) => write(to, body, { version, about: version }))
        .catch(nullIf(412)))
    ) {
      await files.changed();
      throw new Objection(
        "The line's orders have changed since this list was compared with them, so it was not taken. Look at the differences again.",
      );
    }
    discardDraft(`line ${line.name}\nlist`);
    files = startOver();
    if (remembered(line.board.saved.columns ?? {}, source))
      await line.amend(({ columns = {} }) => ({ columns: remembered(columns, source) ?? columns }));
    await line.refresh();
    say(`The list is taken. The line has ${counted(line.board.state.open_orders, "open order")}.`);
  }

  async function read() {
    const [turn, { source, isWhole }] = [(reads += 1), listDraft(line.name)];
    markUnfinished(fill(preview), source.files.length > 0 && "The order list has not been taken.");
    /** @type {Preview | null} */
    const tried = source.files.length ? await source.send(path, { replace: isWhole, dry_run: true }) : null;
    if (!tried || turn !== reads) return;
    const takeAndPlan = () => take(tried).then(() => planLine(line));
    fill(
      preview,
      element(
        "section",
        { className: "card" },
        differences(tried),
        buttons(
          button("Take the list and plan", takeAndPlan, { className: "primary" }),
          button("Only take the list", () => take(tried)),
        ),
      ),
    );
  }

  function startOver() {
    const draft = listDraft(line.name);
    const own = sourcePicker(
      draft.source,
      { prompt: "Drop the order list here, or choose it", options: LIST_OPTIONS, takesStudy: false },
      read,
    );
    const isWhole = bound(draft, "isWhole", checkbox({ onchange: own.changed }));
    fill(picker, own.picker, checkField("It has all open orders, so remove those that it lacks", isWhole));
    markUnfinished(fill(preview), null);
    fill(outcome, own.asking, preview, own.tables);
    return own;
  }

  if (listDraft(line.name).isUnsaved) read().finally(files.showFindings);
  return {
    picker: element(
      "div",
      {},
      card(
        "The order list",
        picker,
        line.live(() => rememberedList(line, () => files.changed())),
      ),
    ),
    outcome,
  };
}
