// Pointer and keyboard on the sequence. Pointer events serve a finger as well as a mouse.
import { element } from "../dom.js";

const PAGE = 10;

/**
 * Gives the note that says where a dragged unit would go.
 * @param {HTMLElement} panel with the lanes
 * @param {HTMLElement} closeUp
 * @param {{chosen: () => number, count: () => number, choose: (at: number) => void, drop: (from: number, to: number) => void, shift: (step: number) => void, undo: () => void}} plan
 * @param {AbortSignal} signal
 */
export function watchGestures(panel, closeUp, { chosen, count, choose, drop, shift, undo }, signal) {
  const dragNote = element("strong", { id: "drag-note" });
  /** NaN where there is none. @param {MouseEvent} event */
  const positionAt = ({ clientX: x, clientY: y }) => {
    const target = document.elementFromPoint(x, y);
    if (!(target instanceof HTMLCanvasElement))
      return Number(target?.closest("[data-at]")?.getAttribute("data-at") ?? NaN);
    const { left, width } = target.getBoundingClientRect();
    return Math.floor(((x - left) / width) * count());
  };
  /** @param {number} at */
  const markTarget = (at) => {
    for (const cell of closeUp.querySelectorAll("[data-at]"))
      cell.classList.toggle("target", cell.getAttribute("data-at") === String(at));
    dragNote.textContent = at >= 0 ? `Drop at position ${at + 1}` : "";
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
      else if (to >= 0) drop(from, to);
    };
  };
  panel.onclick = (event) => {
    if (event.target instanceof HTMLCanvasElement) choose(positionAt(event));
  };
  closeUp.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, PageUp: -PAGE, PageDown: PAGE, Home: -count(), End: count() }[
      event.key
    ];
    if (!step) return;
    event.preventDefault();
    if (event.shiftKey) shift(step);
    else choose(chosen() + step);
  };
  // Wherever the focus is, as long as the plan is in view and no text is being typed.
  /** @param {KeyboardEvent} event */
  const onUndo = (event) => {
    const isUndo = event.key?.toLowerCase() === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    if (!isUndo || !closeUp.clientWidth || document.activeElement?.matches("textarea, input:not(#move-to)")) return;
    event.preventDefault();
    undo();
  };
  document.addEventListener("keydown", onUndo, { signal });
  return dragNote;
}
