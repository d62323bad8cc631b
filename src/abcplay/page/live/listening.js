// The buttons that make abcplay listen, and what it says of what it hears.

import { byId, element, setText, svgElement } from "../../export/html/shared/dom.js";
import { SIGNS } from "./staff/marks.js";
import { isRoomy, showPanel } from "./panels.js";
import { send } from "./server.js";

/** @import { State } from "./server.js" */

const buttons = [...document.querySelectorAll("button")].filter((button) => "mode" in button.dataset);

/** @param {State} state @param {Partial<State>} changes */
export function showListening({ listening }, changes) {
  if (!("listening" in changes)) return;
  const { mode = "", input = "", level = 0, advice = "", asked = "", summary = [], worst = "" } = listening ?? {};
  for (const button of buttons.filter((each) => each.dataset.mode))
    button.ariaPressed = String(button.dataset.mode === mode);
  byId("hearing").hidden = !mode;
  byId("listen-tab").classList.toggle("is-listening", Boolean(mode));
  setText(byId("input-name"), input || "Opening the input…");
  byId("level", HTMLMeterElement).value = level;
  setText(byId("asked"), asked);
  setText(byId("advice"), advice);
  byId("summary").hidden = !summary.length;
  setText(byId("summary-lines"), summary.join("\n"));
  setText(byId("worst"), `Loop ${worst}`);
  byId("worst").hidden = !worst;
}

for (const button of buttons) {
  button.onclick = () => {
    send("listen", (button.ariaPressed !== "true" && button.dataset.mode) || null);
    if (!isRoomy()) showPanel("listening", false);
  };
}

for (const [verdict, d] of Object.entries(SIGNS)) {
  const [entry, sign] = [
    element("span", verdict),
    svgElement("svg", { class: "icon", viewBox: "-200 -200 400 400", "aria-hidden": "true" }),
  ];
  sign.append(svgElement("path", { d, "stroke-width": 40 }));
  entry.prepend(sign);
  byId("legend").append(entry);
}
