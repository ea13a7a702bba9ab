// Figures, dates and times as people read them.

const ordinary = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const large = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const days = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
const EVENT = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };

let zoneInView = null;

export function number(value) {
  const size = Math.abs(value);
  if (size < 1e-9) return "0";
  if (size < 1) return small.format(value);
  return (size < 1000 ? ordinary : large).format(value);
}

export const signed = (value) => (value < -1e-9 ? "−" : "+") + number(Math.abs(value));

// A function that writes a time of this line, with its unit if that is known.
export const timeIn = ({ time_unit: unit }) => (value) => number(value) + (unit ? ` ${unit}` : "");

// The same for a sum of work, rounded as the verdict rounds it.
export const workIn = ({ time_unit: unit }) => (value) => {
  const seconds = value * { s: 1, min: 60, h: 3600 }[unit];
  if (!unit) return number(value);
  const [figure, word] = seconds < 120 ? [seconds, "s"] : [seconds / 60, "minutes"];
  return `${number(Number(figure.toFixed(figure < 10 ? 1 : 0)))} ${word}`;
};

export const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.001 ? 3 : 1)} %`;

export const counted = (count, noun, plural = `${noun}s`) => `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

// It stands in the place of a model's name.
export const GAP = "(gap)";

// Of a list of names, in which a gap is null.
export function unitsAndGaps(names) {
  const gaps = names.filter((name) => name === null).length;
  return counted(names.length - gaps, "unit") + (gaps ? ` and ${counted(gaps, "gap")}` : "");
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const titled = (field) => capitalised(field.replaceAll("_", " "));

export function shownValue(value) {
  if (typeof value !== "boolean") return String(value);
  return value ? "yes" : "no";
}

export function someOf(names, most = 5) {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${number(names.length - most)} more` : "");
}

// These four give what the plant's clock shows, wherever the browser is.
export const clockTime = (moment) => moment.slice(0, 19).replace("T", " ").replace(/(:\d\d)[+Z-].*/, "$1");

export const timeOfDay = (moment) => moment.slice(11, 16);

export const dayName = (day) => days.format(new Date(day.slice(0, 10))).replace(",", "");

export const dayAndTime = (moment) => `${dayName(moment)} ${timeOfDay(moment)}`.trim();

// The time zone of the line that is in view. Null means the browser's.
export function useZone(zone) {
  zoneInView = zone;
}

// When something was done, in that zone.
export function doneAt(moment, zone = zoneInView) {
  const written = (timeZone) => new Date(moment).toLocaleString("en-GB", { ...EVENT, timeZone }).replaceAll(",", "");
  try {
    return written(zone ?? undefined);
  } catch { // The browser knows fewer zones than the service.
    return written(undefined);
  }
}

// A line's firm horizon: units, a time, or so many days or shifts.
export const firmHorizon = (keep) => (typeof keep === "object" ? counted(keep.days ?? keep.shifts, keep.days == null ? "shift" : "day") : keep);
