// The tabs of a job. A panel is filled when it is first shown, since charts need a width and some are slow.
import { byId } from "../dom.js";
import { reporting } from "../errors.js";

const tabs = () => [...byId("tabs").children].filter((tab) => !tab.hidden);
let fillers = {};

export const openTab = reporting(async (name) => {
  for (const tab of byId("tabs").children) {
    const chosen = tab.id === `${name}-tab`;
    Object.assign(tab, { ariaSelected: String(chosen), tabIndex: chosen ? 0 : -1 });
    byId(tab.getAttribute("aria-controls")).hidden = !chosen;
  }
  const fill = fillers[name];
  delete fillers[name];
  await fill?.();
});

export function resetTabs(toFill) {
  fillers = toFill;
}

for (const tab of byId("tabs").children) {
  tab.onclick = () => openTab(tab.id.replace("-tab", ""));
  tab.onkeydown = ({ key }) => {
    const next = tabs().at((tabs().indexOf(tab) + ({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0)) % tabs().length);
    if (next === tab) return;
    next.focus();
    next.click();
  };
}
