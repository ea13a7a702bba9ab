// Keeps a view up to date, and says when it cannot.
import { Refusal, pause } from "./api.js";
import { byId } from "./dom.js";
import { doneAt } from "./words.js";

const LONGEST_WAIT = 8; // seconds

// Calls `refresh` every so many seconds until the view is left. It gets a signal that ends a call which hangs.
export async function keepFollowing(seconds, refresh, signal, { startsNow = false } = {}) {
  let seen = startsNow ? null : new Date();
  const warn = (cause) => {
    if (!signal.aborted) byId("away").textContent = seen ? `${cause} What you see is from ${doneAt(seen)}, and may be out of date.` : cause;
  };
  for (await pause(startsNow ? 0 : seconds); !signal.aborted; await pause(seconds)) {
    const watchdog = setTimeout(warn, 1000 * LONGEST_WAIT, "No contact with the service.");
    try {
      await refresh(AbortSignal.any([signal, AbortSignal.timeout(2000 * LONGEST_WAIT)]));
      [seen, byId("away").textContent] = [new Date(), ""];
    } catch (error) {
      warn(error instanceof Refusal && error.status < 500 ? error.message : "No contact with the service.");
    }
    clearTimeout(watchdog);
  }
}
