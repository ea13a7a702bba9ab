// A job's trade-offs.
import { go, jobAddress } from "../address.js";
import { get, pause, write } from "../api.js";
import { card, element, link, refill } from "../dom.js";
import { button, buttons } from "../forms.js";
import { nullIf } from "../refusals.js";
import { joined } from "../words.js";

/** @param {JobDesk} desk */
export const needsRemedy = ({ job, solved }) => !job.result.feasible || solved.has_surplus;

/** @param {SolvedJob} own @param {Schemas["TradeOff"]} item */
function entry(own, { job, message, status, feasible, more_units: moreUnits }) {
  const take = async () => go(jobAddress((await write(`page/jobs/${own.id}/remedies/${job}`)).id));
  const isRemedy = feasible && (moreUnits > 0 || !own.result.feasible);
  return element(
    "li",
    {},
    element("span", {}, message),
    isRemedy && button("Take this remedy", take, { className: "primary", ariaLabel: `Take this remedy: ${message}` }),
    ["succeeded", "failed"].includes(status) &&
      link("Compare", jobAddress(job, "compare", { with: own.id }), { ariaLabel: `Compare: ${message}` }),
  );
}

/** @param {JobDesk} desk */
export function whyPanel(desk) {
  const [{ job, signal }, path] = [desk, `v1/jobs/${desk.job.id}/trade-offs`];
  const [text, place] = [element("p", { id: "why-text", role: "status" }), element("div")];

  /** @param {Schemas["TradeOffs"] | null} found Null where they have not been asked for. */
  function show(found) {
    const isRunning = found?.status === "running";
    const introduction = "This solves the line again without each rule in turn.";
    text.textContent = joined([
      found?.message ?? introduction,
      isRunning && `About ${Math.ceil(found.seconds_left)} s are left.`,
    ]);
    const start = async () => {
      if (found) await write(path, undefined, { method: "DELETE" }).catch(nullIf(404));
      follow(await write(path, {}));
    };
    refill(
      place,
      element(
        "ul",
        { id: "trade-offs", className: "suggestions" },
        found?.items.map((item) => entry(job, item)),
      ),
      buttons(
        isRunning
          ? button("Stop", () => write(`v1/batches/${found.batch}/cancel`), { id: "why" })
          : button(found ? "Work it out again" : "Work it out", start, { id: "why", className: "primary" }),
      ),
    );
  }

  /** @param {Schemas["TradeOffs"] | null} found */
  async function follow(found) {
    for (show(found); found?.status === "running"; show(found)) {
      await pause(1);
      found = await get(path, {}, signal);
    }
  }

  // Whoever comes here with a failed job, or with orders that wait for a rule, wants its remedies, unless their key can only read.
  get(path, {}, signal)
    .catch(nullIf(404))
    .then(async (earlier) => follow(earlier ?? (needsRemedy(desk) ? await write(path, {}).catch(nullIf(403)) : null)));
  return card("What each rule costs, or which is in the way", text, place);
}
