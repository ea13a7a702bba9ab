// Reporting launches.
import { write } from "../api.js";
import { say } from "../messages.js";
import { Refusal, inPlainWords } from "../refusals.js";
import { counted } from "../words.js";

/** @param {Line} line @param {Schemas["LaunchesAdded"]} reply */
async function reported(line, { added, warnings }) {
  await line.refresh();
  say(
    [
      `${counted(added, "launch", "launches")} reported. To take that back, see Adherence.`,
      ...warnings.map(inPlainWords),
    ].join(" "),
  );
}

/**
 * A unit of the release that the planner saw: all up to it, or it `alone`. The service refuses that if it has gone meanwhile.
 * @param {Line} line
 * @param {{release: number | null, number: number, alone?: boolean, skipped?: string[], with_held?: boolean}} pointed
 * @param {string} [about]
 * @returns {Promise<void>}
 */
export async function launchPointed(line, pointed, about) {
  try {
    await reported(line, await write(line.pathOf("launches"), pointed, { about }));
  } catch (error) {
    if (!(error instanceof Refusal && error.code === "held")) throw error;
    if (confirm(`${error.message} Were they launched all the same?`))
      await launchPointed(line, { ...pointed, with_held: true }, about);
  }
}

/** Without a time, it takes that of the next launch. @param {Line} line @param {string} order @param {string} [time] */
export async function launchOrder(line, order, time) {
  const units = [{ order, at: time || (line.board.next_launch ?? line.board.now) }];
  await reported(line, await write(`${line.path}/launches`, { units }, { about: order }));
}
