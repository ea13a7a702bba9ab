// An open saved line. Its `board` is all that the views show, as app/lines/board.py gives it, and is kept up to date.
import { call, linePath } from "../api.js";
import { element, fill, keepingPlace } from "../dom.js";
import { keepFollowing } from "../following.js";
import { useZone } from "../words.js";
import { withFeatures } from "./shift-table.js";

const SECONDS = 3;

// `instance` gets the open orders, so that their features are known as a job's are.
function unpacked(board) {
  const instance = { ...board.instance, orders: board.orders };
  return { ...board, instance, units: withFeatures(board.units, instance) };
}

export async function openLine(name, viewSignal) {
  const listeners = [];
  const line = {
    name,
    path: linePath(name),
    board: null,
    signal: viewSignal,
    onChange: (listener) => listeners.push(listener),

    async refresh(signal = viewSignal) {
      const reply = await call(`page/board?${new URLSearchParams({ line: name, known: line.board?.tag ?? "" })}`, { signal });
      if (reply.status === 204) return;
      line.board = unpacked(await reply.json());
      useZone(line.board.time_zone);
      for (const listener of listeners) listener();
    },

    // An element that is drawn from the board, and again whenever that changes or its `redraw` is called.
    live(draw) {
      const node = element("div");
      node.redraw = () => keepingPlace(node, () => fill(node, draw(line.board)));
      listeners.push(node.redraw);
      node.redraw();
      return node;
    },

    // Saves the line with what `change` gives for it as it stands. If someone else saves in between, that is refused.
    async amend(change) {
      const reply = await call(line.path);
      const { instance, solver, keep, columns } = await reply.json();
      const body = { instance, solver, keep, columns };
      await call(line.path, { method: "PUT", headers: { "If-Match": reply.headers.get("ETag") }, body: JSON.stringify({ ...body, ...change(body) }) });
    },
  };
  await line.refresh();
  keepFollowing(SECONDS, line.refresh, viewSignal);
  return line;
}
