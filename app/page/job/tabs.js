// The tabs of a job. A panel is filled when it is first shown, since some are slow.
import { here, jobAddress } from "../address.js";
import { element, fill } from "../dom.js";

/** @typedef {[name: string, title: string, draw: () => Child] | false | null} Tab */

/** @param {string} job @param {Tab[]} offered The first is the default. @param {string | undefined} wanted */
export function tabbed(job, offered, wanted) {
  const tabs = offered
    .flatMap((one) => (one ? [one] : []))
    .map(([name, title, draw]) => {
      const panel = element("div", { id: `${name}-panel`, role: "tabpanel", ariaLabel: title });
      const tab = element("button", { id: `${name}-tab`, type: "button", role: "tab" }, title);
      tab.setAttribute("aria-controls", panel.id);
      return { name, tab, panel, draw };
    });

  /** @param {string | undefined} name */
  function open(name) {
    const chosen = tabs.find((one) => one.name === name) ?? tabs[0];
    for (const { tab, panel } of tabs) {
      Object.assign(tab, { ariaSelected: String(tab === chosen.tab), tabIndex: tab === chosen.tab ? 0 : -1 });
      panel.hidden = tab !== chosen.tab;
    }
    if (!chosen.panel.hasChildNodes()) fill(chosen.panel, chosen.draw());
  }

  tabs.forEach(({ name, tab }, at) => {
    tab.onclick = () => {
      history.pushState(null, "", jobAddress(job, name, here().query));
      open(name);
    };
    tab.onkeydown = ({ key }) => {
      const step = { ArrowLeft: tabs.length - 1, ArrowRight: 1 }[key];
      if (!step) return;
      tabs[(at + step) % tabs.length].tab.focus();
      tabs[(at + step) % tabs.length].tab.click();
    };
  });
  open(wanted);
  const bar = element(
    "div",
    { className: "tabs", role: "tablist", ariaLabel: "Views of the job" },
    tabs.map(({ tab }) => tab),
  );
  return { bar, panels: tabs.map(({ panel }) => panel) };
}
