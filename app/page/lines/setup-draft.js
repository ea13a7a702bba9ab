// A line that is being set up. It is what was saved, then what its files say, and then what the planner has typed.
import { call, linePath } from "../api.js";
import { emptySource, sendSource } from "../reading/source.js";
import { titled } from "../words.js";
import { carriedOver } from "./option-times.js";

const SETTINGS = ["solver", "keep", "late_weight", "stability_cost", "columns"];
const WORDS = {
  breaks: "Stops", closed: "Closed days", extra_times: "Option times", launch_interval: "Takt", solver: "Planning", keep: "Planning",
  late_weight: "Planning", stability_cost: "Planning",
};

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const differing = (one, other) => Object.keys({ ...one, ...other }).filter((name) => !isSame(one[name], other[name]));
const only = (owner, names) => Object.fromEntries(names.map((name) => [name, owner[name]]));
const inWords = (names) => [...new Set(names.map((name) => (WORDS[name] ?? titled(name)).toLowerCase()))].join(", ");

// `top` over `base`. Option times are by station, so they follow their stations into the other's list.
function laidOver(base, top, topStations, warnings) {
  const fields = { ...base, ...top };
  const [owner, stations] = "extra_times" in top ? [top, topStations] : [base, base.stations];
  if (owner.extra_times?.length) {
    const [extras, lost] = carriedOver({ stations, extra_times: owner.extra_times }, fields.stations);
    fields.extra_times = extras;
    warnings.push(...lost);
  }
  return structuredClone(fields);
}

// The instance's fields and the line's settings are kept side by side in `fields`, which the forms write to.
export class SetupDraft {
  source = emptySource();
  saved = {};
  read = {}; // from the files
  base = {}; // both of those
  fields = {};
  tag = null; // the saved line's ETag
  warnings = [];

  get isChanged() {
    return differing(this.fields, this.saved).length > 0;
  }

  get body() {
    const instance = Object.fromEntries(Object.entries(this.fields).filter(([name]) => !SETTINGS.includes(name)));
    return { instance, ...only(this.fields, SETTINGS) };
  }

  // Gives the fields in which something typed stands in place of what is new.
  #rebase(warnings) {
    const typed = differing(this.fields, this.base);
    const base = laidOver(this.saved, this.read, this.read.stations, warnings);
    const overruled = typed.filter((name) => !isSame(base[name], this.base[name]) && !isSame(base[name], this.fields[name]));
    this.fields = laidOver(base, only(this.fields, typed), this.fields.stations, warnings);
    [this.base, this.warnings] = [base, warnings];
    return overruled;
  }

  // Gives a sentence on what someone else has changed since the last time, or "".
  async load(name, signal) {
    const reply = await call(linePath(name), { signal });
    const { instance, warnings, ...line } = await reply.json();
    const saved = { ...instance, ...only(line, SETTINGS) };
    const theirs = this.tag ? differing(saved, this.saved) : [];
    [this.saved, this.tag] = [saved, reply.headers.get("ETag")];
    const overruled = [...this.#rebase(warnings), ...theirs.filter((field) => field in this.read)];
    if (!theirs.length) return "";
    const rest = overruled.length ? `You have both changed ${inWords(overruled)}. The form has yours, and saving replaces theirs.`
      : "The form now has their changes and yours.";
    return `Someone else has saved this line meanwhile, and changed: ${inWords(theirs)}. ${rest}`;
  }

  // `defaults` are for what neither the files nor the saved line have.
  async readFiles(defaults) {
    const unit = this.saved.time_unit;
    const query = unit && !this.source.options.time_unit ? { time_unit: unit } : {};
    this.isUnread = true;
    const { instance, solver, late_weight: weight, warnings = [], has_work: hasWork } =
      this.source.files.length ? await sendSource("page/plant", this.source, { query }) : {};
    this.read = instance ? { ...defaults, ...instance, ...(solver && { solver: { ...this.saved.solver, ...solver } }) } : {};
    if (weight !== undefined) this.read.late_weight = weight;
    const overruled = this.#rebase(warnings);
    if (instance && overruled.length) warnings.push(`What you typed stays, instead of what the files say, for: ${inWords(overruled)}.`);
    [this.hasWork, this.isUnread] = [hasWork, false];
  }
}
