// The tabs of a job. A panel is filled when it is first shown, since charts need a width and some are slow.
import { go, here, jobAddress } from "../address.js";
import { byId } from "../dom.js";

const tabs = () => [...byId("tabs").children].filter((tab) => !tab.hidden);
const nameOf = (tab) => tab.id.replace("-tab", "");

let [job, fillers] = [null, {}];

// `offered` has, by each tab's name, the function that fills it or null. The first is the default.
export function setTabs(id, offered) {
  [job, fillers] = [id, { ...offered }];
  for (const tab of byId("tabs").children) tab.hidden = !(nameOf(tab) in offered);
}

export async function openTab(wanted) {
  const name = Object.hasOwn(fillers, wanted) ? wanted : Object.keys(fillers)[0];
  for (const tab of byId("tabs").children) {
    const isChosen = nameOf(tab) === name;
    Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    byId(tab.getAttribute("aria-controls")).hidden = !isChosen;
  }
  const fill = fillers[name];
  fillers[name] = null;
  await fill?.();
}

for (const tab of byId("tabs").children) {
  tab.onclick = () => go(jobAddress(job, nameOf(tab), here().query));
  tab.onkeydown = ({ key }) => {
    const next = tabs().at((tabs().indexOf(tab) + ({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0)) % tabs().length);
    if (next === tab) return;
    next.focus();
    next.click();
  };
}
