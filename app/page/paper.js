// Fits a list to A4. One that is too wide turns the paper, then shrinks its type, and only then breaks its words.

const [UPRIGHT, TURNED] = [90, 190]; // letters that fit across
const MEASURED = 1500; // rows

/** @param {HTMLTableElement} list whose head has only the columns' headers yet */
export function fitToPaper(list) {
  const headers = [...(list.tHead?.rows[0].cells ?? [])];
  const rows = [...list.tBodies[0].rows].slice(0, MEASURED).filter((row) => row.cells.length === headers.length);
  const letters = headers.reduce((sum, header, at) => {
    const texts = [...header.textContent.split(" "), ...rows.map((row) => row.cells[at].textContent)];
    return sum + 2 + Math.max(...texts.map((text) => text.length));
  }, 0);
  list.classList.toggle("wide", letters > UPRIGHT);
  list.classList.toggle("crammed", letters > TURNED);
  list.style.setProperty("--letters", String(letters));
  return list;
}
