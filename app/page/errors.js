// The one place where a failure is shown.
import { byId } from "./dom.js";

export const clearError = () => { byId("error").hidden = true; };

export const reporting = (action) => async (...parameters) => {
  clearError();
  try {
    await action(...parameters);
  } catch (error) {
    if (error.name === "AbortError") return;
    const unreachable = error instanceof TypeError && /fetch|load failed/i.test(error.message);
    byId("error").textContent = unreachable ? "The service cannot be reached. Try again." : error.message;
    byId("error").hidden = false;
    byId("error").scrollIntoView({ block: "nearest" });
  }
};

export const onSubmit = (id, action) => {
  byId(id).onsubmit = reporting((event) => {
    event.preventDefault();
    return action(event.target);
  });
};
