// Keeps a view up to date, and says when it cannot.
import { isAskingForKey } from "./access.js";
import { get, linePath, pause } from "./api.js";
import { isAbort, sayStale } from "./messages.js";
import { NoContact, Objection, Refusal } from "./refusals.js";
import { doneAt } from "./words.js";

const [HELD_FOR, OVERDUE, GIVEN_UP] = [4, 9, 30]; // seconds
const NO_CONTACT = "No contact with the service.";

// A browser has only six connections to a service, so a tab that nobody sees holds none.
const inSight = () =>
  document.hidden && new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));

/** @param {unknown} error */
function causeOf(error) {
  if (error instanceof NoContact || (error instanceof Refusal && error.status >= 500)) return NO_CONTACT;
  if (error instanceof Objection) return error.message;
  reportError(error);
  return "This view could not be drawn again.";
}

/**
 * Takes one step after another until the view is left.
 * @param {(signal: AbortSignal) => Promise<unknown>} step It waits for news, and draws it.
 * @param {AbortSignal} signal
 * @param {Date | null} seen when what is shown was fetched
 */
export async function keepFollowing(step, signal, seen = new Date()) {
  /** @param {string} cause */
  const warn = (cause) =>
    signal.aborted || sayStale(seen ? `${cause} What you see is from ${doneAt(seen)}, and may be out of date.` : cause);
  while (!signal.aborted) {
    await inSight();
    const watchdog = setTimeout(
      () => warn(isAskingForKey() ? "This page is waiting for an API key." : NO_CONTACT),
      1000 * OVERDUE,
    );
    try {
      await step(AbortSignal.any([signal, AbortSignal.timeout(1000 * GIVEN_UP)]));
      seen = new Date();
      if (!signal.aborted) sayStale("");
    } catch (error) {
      if (!isAbort(error)) warn(causeOf(error));
      await pause(1);
    }
    clearTimeout(watchdog);
  }
}

/**
 * Waits a few seconds for a line's next event, and gives the id of its newest.
 * @type {(name: string, after: number, signal: AbortSignal) => Promise<number>}
 */
export const nextEvent = async (name, after, signal) =>
  (await get(`${linePath(name)}/events`, { after, wait: HELD_FOR, limit: 1 }, signal)).last_event;
