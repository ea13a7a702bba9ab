// Figures, dates and times as people read them.

const ordinary = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const large = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
/** @type {Intl.DateTimeFormatOptions} */
const DAY = { weekday: "short", day: "numeric", month: "short", year: "numeric" };
const days = new Intl.DateTimeFormat("en-GB", { ...DAY, timeZone: "UTC" });

export const SECONDS = { s: 1, min: 60, h: 3600 };

// It stands in the place of a model's name.
export const GAP = "(gap)";

/** @type {string | null} */
let zoneInView = null;

/** @param {number} value */
export function number(value) {
  const size = Math.abs(value);
  if (size < 1e-9) return "0";
  if (size < 1) return small.format(value);
  return (size < 1000 ? ordinary : large).format(value);
}

/** @param {number} value */
export const signed = (value) => (value < -1e-9 ? "−" : "+") + number(Math.abs(value));

/** A time of this line, with its unit if that is known. @param {number} value @param {Instance | Plant} line */
export const timeIn = (value, { time_unit: unit }) => number(value) + (unit ? ` ${unit}` : "");

/** The same for a sum of work, rounded as the verdict rounds it. @param {number} value @param {Instance | Plant} line */
export function workIn(value, { time_unit: unit }) {
  if (!unit) return number(value);
  const seconds = value * SECONDS[unit];
  const figure = seconds < 120 ? seconds : seconds / 60;
  return `${number(Number(figure.toFixed(figure < 10 ? 1 : 0)))} ${seconds < 120 ? "s" : "minutes"}`;
}

/** @param {number} share */
export const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.001 ? 3 : 1)} %`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun, plural = `${noun}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

/** @param {(string | null)[]} names in which a gap is null */
export function unitsAndGaps(names) {
  const gaps = names.filter((name) => name === null).length;
  return counted(names.length - gaps, "unit") + (gaps ? ` and ${counted(gaps, "gap")}` : "");
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {Value} value */
export const shownValue = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value));

/** Those that say something. @param {unknown[]} parts */
export const joined = (parts, joint = " ") => parts.filter(Boolean).join(joint);

/** @param {string[]} names */
export const someOf = (names, most = 5) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${number(names.length - most)} more` : "");

// These three give what the plant's clock shows, wherever the browser is.

/** @param {string} moment */
export const timeOfDay = (moment) => moment.slice(11, moment[16] === ":" && moment.slice(17, 19) !== "00" ? 19 : 16);

/** @param {string} day */
export const dayName = (day) => days.format(new Date(day.slice(0, 10))).replaceAll(",", "");

/** @param {string | null | undefined} moment */
export const dayAndTime = (moment) => (moment ? `${dayName(moment)} ${timeOfDay(moment)}`.trim() : "–");

/** @param {{day: string | null, shift?: string | null}} period */
export const shiftName = ({ day, shift }) => (day ? joined([dayName(day), shift], ", ") : "After the last shift");

/** The time zone of the line that is in view. Null means the browser's. @param {string | null} zone */
export function useZone(zone) {
  zoneInView = zone;
}

/** When something was done, in that zone. @param {string | Date} moment */
export function doneAt(moment, zone = zoneInView) {
  /** @param {string} [timeZone] */
  const written = (timeZone) =>
    new Date(moment)
      .toLocaleString("en-GB", { ...DAY, hour: "2-digit", minute: "2-digit", timeZone })
      .replaceAll(",", "");
  try {
    return written(zone ?? undefined);
  } catch {
    return written(); // The browser knows fewer zones than the service.
  }
}

/** @param {NonNullable<SetUp["keep"]>} keep */
export function firmHorizon(keep) {
  if (typeof keep === "object")
    return keep.days == null ? counted(keep.shifts ?? 0, "shift") : counted(keep.days, "day");
  return typeof keep === "number" ? counted(keep, "unit") : `until ${dayAndTime(keep)}`;
}

/** @param {...string} parts */
export function setTitle(...parts) {
  document.title = [...parts, "Taktline"].join(" · ");
}
