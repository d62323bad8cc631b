// The icons on buttons, each a line drawing on a square of 20.

import { svgElement } from "./dom.js";

/** @type {Record<string, string>} */
const ICONS = {
  play: "M6 4l10 6-10 6z",
  pause: "M6 4h1.5v12H6zM12.5 4H14v12h-1.5z",
  previous: "M5 5v10M15 5l-7 5 7 5z",
  next: "M15 5v10M5 5l7 5-7 5z",
  restart: "M4.3 8A6.2 6.2 0 1 1 4.5 13M4 3.5V8h4.5",
  loop: "M3 10V9a3 3 0 0 1 3-3h10l-3-3M17 10v1a3 3 0 0 1-3 3H4l3 3",
  minus: "M5 10h10",
  plus: "M5 10h10M10 5v10",
  close: "M6 6l8 8M14 6l-8 8",
  up: "M6 12l4-4 4 4",
  down: "M6 8l4 4 4-4",
  find: "M13 13A5.6 5.6 0 1 0 5 5a5.6 5.6 0 0 0 8 8l4 4",
  set: "M7.5 5H17M7.5 10H17M7.5 15H17M3.5 5h.1M3.5 10h.1M3.5 15h.1",
  practice: "M4 17L8 3h4l4 14zM10 13l6.5-8",
  microphone: "M7.5 5a2.5 2.5 0 0 1 5 0v4a2.5 2.5 0 0 1-5 0zM4.5 9a5.5 5.5 0 0 0 11 0M10 14.5v3",
  calendar: "M4 5h12v11.5H4zM7 3v3.5M13 3v3.5M7.3 11.5l2 2 3.5-3.7",
  rename: "M4 16l.8-3.4L13.4 4 16 6.6l-8.6 8.6z",
  download: "M10 3v9M6 8.5l4 4 4-4M4 16.5h12",
};

/**
 * Puts an icon first in an element, in place of any that is there.
 * @param {Element} box @param {string} name
 */
export function setIcon(box, name) {
  const present = box.querySelector(":scope > svg.icon");
  if (present?.classList.contains(name)) return;
  const drawing = svgElement("svg", { class: `icon ${name}`, viewBox: "0 0 20 20", "aria-hidden": "true" });
  drawing.append(svgElement("path", { d: ICONS[name] }));
  present?.remove();
  box.prepend(drawing);
}

/** For each element that names one in `data-icon`. */
export function addIcons() {
  for (const box of document.querySelectorAll("[data-icon]")) setIcon(box, box.getAttribute("data-icon") ?? "");
}
