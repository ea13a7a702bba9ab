// The one place where a failure is shown, or what an action has done.
import { go } from "./address.js";
import { element, fill, hint } from "./dom.js";
import { Objection } from "./refusals.js";

const away = element("p", { id: "away", role: "alert" });
const unanswered = element("p", { id: "unanswered", role: "alert" });
const failure = element("div", { id: "error", role: "alert", tabIndex: 0, hidden: true });
const notice = element("p", { id: "notice", role: "status" });
let noticeOfNextView = "";

export const messages = element("div", { className: "messages" }, away, unanswered, failure, notice);

/** @param {string} text */
export const say = (text) => fill(notice, text || null);

/** That the view is out of date, and why. It stays until it is said otherwise. @param {string} text */
export const sayStale = (text) => away.textContent !== text && fill(away, text || null);

/** The same for a change that waits for the service. It outlasts the view. @param {string} text */
export const sayUnanswered = (text) => unanswered.textContent !== text && fill(unanswered, text || null);

/** @param {string} address @param {string} text */
export function goAndSay(address, text) {
  noticeOfNextView = text;
  go(address);
}

export function enterView() {
  sayStale("");
  say(noticeOfNextView);
  noticeOfNextView = "";
}

/** @param {unknown} error */
export const isAbort = (error) => error instanceof DOMException && error.name === "AbortError";

/** A fault of the page is also reported to the browser, so that its console and the tests see it. @param {unknown} error */
export function showError(error) {
  if (error instanceof Objection) fill(failure, error.message).hidden = false;
  else if (!isAbort(error)) reportError(error);
}

/** @param {unknown} error */
function showFault(error) {
  fill(failure, `The page has met a fault of its own, and may be out of date. Reload it. ${error}`).hidden = false;
}

addEventListener("error", ({ error }) => error && showFault(error));
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  showError(event.reason);
});

/**
 * @template {unknown[]} Given
 * @param {(...given: Given) => unknown} action
 * @returns {(...given: Given) => Promise<void>} The same, but it clears the last message, and shows why it fails.
 */
export const reporting =
  (action) =>
  async (...given) => {
    failure.hidden = true;
    say("");
    try {
      await action(...given);
    } catch (error) {
      showError(error);
    }
  };

/** An element whose content is on its way. @param {Promise<Child>} content */
export function awaited(content, waiting = "Working it out…") {
  const node = element("div", {}, hint(waiting));
  content.then(
    (children) => fill(node, children),
    (error) => {
      fill(node);
      showError(error);
    },
  );
  return node;
}
