// What views are drawn from, and drawn again when it changes.
import { element, refill } from "./dom.js";

export class Watched {
  /** @type {(() => unknown)[]} */
  #listeners = [];

  /** @param {() => unknown} listener */
  onChange(listener) {
    this.#listeners.push(listener);
  }

  /** It ends when everything has been drawn again, and fails if any of that does. */
  async announce() {
    await Promise.all(this.#listeners.map(async (listener) => listener()));
  }

  /** An element that is drawn now, after each change, and whenever its `redraw` is called. @param {() => Child} draw */
  live(draw) {
    const node = element("div", {}, draw());
    const redraw = () => refill(node, draw());
    this.onChange(redraw);
    return Object.assign(node, { redraw });
  }

  /**
   * The same for what the service must first be asked. A reply that a later one has overtaken is not drawn.
   * @template Content
   * @param {() => Promise<Content>} load
   * @param {(content: Content) => Child} draw
   */
  async loaded(load, draw) {
    const node = element("div");
    let turns = 0;
    const redraw = async () => {
      const turn = (turns += 1);
      const content = await load();
      if (turn === turns) refill(node, draw(content));
    };
    this.onChange(redraw);
    await redraw();
    return Object.assign(node, { redraw, draw: (/** @type {Content} */ content) => refill(node, draw(content)) });
  }
}
