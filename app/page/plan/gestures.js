// Pointer and keyboard on the sequence. Pointer events serve a finger as well as a mouse.
import { byId } from "../dom.js";

const PAGE = 10;

export function watchGestures({ chosen, count, choose, move, undo }) {
  const closeUp = byId("close-up");
  const positionAt = ({ clientX: x, clientY: y }) => {
    const target = document.elementFromPoint(x, y);
    if (!target?.matches("#plan-panel canvas")) return Number(target?.closest("#close-up [data-at]")?.dataset.at ?? NaN);
    const { left, width } = target.getBoundingClientRect();
    return Math.floor(((x - left) / width) * count());
  };
  const markTarget = (at) => {
    for (const cell of closeUp.querySelectorAll("[data-at]")) cell.classList.toggle("target", Number(cell.dataset.at) === at);
    byId("drag-note").textContent = at >= 0 ? `Drop at position ${at + 1}` : "";
  };

  closeUp.onpointerdown = (down) => {
    const from = positionAt(down);
    if (!(from >= 0) || down.button) return;
    closeUp.setPointerCapture(down.pointerId);
    const end = () => {
      closeUp.onpointermove = closeUp.onpointerup = closeUp.onpointercancel = null;
      markTarget(NaN);
    };
    closeUp.onpointermove = (event) => markTarget(positionAt(event));
    closeUp.onpointercancel = end;
    closeUp.onpointerup = (up) => {
      const to = positionAt(up);
      end();
      if (to === from) choose(from);
      else if (to >= 0) move(from, to);
    };
  };
  byId("places-lane").onclick = byId("lanes").onclick = (event) => positionAt(event) >= 0 && choose(positionAt(event));
  closeUp.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, PageUp: -PAGE, PageDown: PAGE, Home: -count(), End: count() }[event.key];
    if (!step) return;
    event.preventDefault();
    if (event.shiftKey) move(chosen(), chosen() + step);
    else choose(chosen() + step);
  };
  // Wherever the focus is, as long as the plan is in view and no text is being typed.
  document.addEventListener("keydown", (event) => {
    const isUndo = event.key?.toLowerCase() === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    if (!isUndo || !closeUp.checkVisibility() || event.target.matches("textarea, input:not(#move-to)")) return;
    event.preventDefault();
    undo();
  });
}
