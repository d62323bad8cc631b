// The panels that fold away, and the icons on buttons.

import { byId, element } from "../../export/html/shared/dom.js";
import { addIcons, setIcon } from "../../export/html/shared/icons.js";

const tabs = [...byId("tabs").querySelectorAll("button")];
const tabOf = (/** @type {string} */ id) => tabs.find((tab) => tab.getAttribute("aria-controls") === id);
const panelOf = (/** @type {Element} */ tab) => byId(tab.getAttribute("aria-controls") ?? "");

/** Whether panels stand beside the staff, and not over it. */
export const isRoomy = () => innerWidth > 820;

/**
 * Tunes may stay open beside another panel, where that leaves room for the staff.
 * @param {string} id @param {boolean} isOpen
 */
export function showPanel(id, isOpen) {
  for (const tab of tabs) {
    const panel = panelOf(tab);
    const mayStay = !isOpen || (innerWidth >= 1200 && [id, panel.id].includes("finding"));
    const [wasOpen, hadFocus] = [!panel.hidden, panel.contains(document.activeElement)];
    panel.hidden = panel.id === id ? !isOpen : panel.hidden || !mayStay;
    tab.ariaExpanded = String(!panel.hidden);
    if (hadFocus && panel.hidden) tabOf(id)?.focus();
    if (!wasOpen && !panel.hidden) panel.dispatchEvent(new Event("open"));
  }
}

/** The one that has the focus, or else the last that is open. */
export function closePanel() {
  const open = tabs.map(panelOf).filter((panel) => !panel.hidden);
  const panel = open.find((each) => each.contains(document.activeElement)) ?? open.at(-1);
  if (panel) showPanel(panel.id, false);
}

/** How far down the window the staff can be seen. */
export function visibleBottom() {
  const covers = [byId("status"), ...(isRoomy() ? [] : tabs.map(panelOf).filter((panel) => !panel.hidden))];
  return Math.min(...covers.map((cover) => cover.getBoundingClientRect().top));
}

/** @param {string} name @param {string} label @param {() => unknown} action */
export function iconButton(name, label, action) {
  const button = Object.assign(element("button", "", "plain"), { ariaLabel: label, title: label, onclick: action });
  setIcon(button, name);
  return button;
}

addIcons();
for (const tab of tabs) {
  const panel = panelOf(tab);
  tab.onclick = (event) => {
    showPanel(panel.id, Boolean(panel.hidden));
    const first = panel.querySelector("input, select, button");
    if (first instanceof HTMLElement && (!event.detail || (first.id === "query" && isRoomy()))) first.focus();
  };
}
addEventListener("resize", () => {
  const last = tabs
    .map(panelOf)
    .filter((panel) => !panel.hidden)
    .at(-1);
  if (last) showPanel(last.id, true);
});
