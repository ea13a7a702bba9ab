// The one place where a failure is shown, or what an action has done.
import { go } from "./address.js";
import { byId } from "./dom.js";

let noticeOfNextView = "";

export const isUnreachable = (error) => error.name === "TimeoutError" || (error instanceof TypeError && /fetch|load failed|network/i.test(error.message));

export function say(text) {
  byId("notice").textContent = text;
}

export function goAndSay(address, text) {
  noticeOfNextView = text;
  go(address);
}

export function enterView() {
  say(noticeOfNextView);
  noticeOfNextView = "";
}

export function showError(error) {
  if (error.name === "AbortError") return;
  byId("error").textContent = isUnreachable(error) ? "The service cannot be reached. Try again." : error.message;
  byId("error").hidden = false;
}

export const reporting = (action) => async (...parameters) => {
  byId("error").hidden = true;
  say("");
  try {
    await action(...parameters);
  } catch (error) {
    showError(error);
  }
};
