// Files of the tune or the set, and pages for the printer.

import { byId, element, parseSvg } from "../../export/html/shared/dom.js";
import { showPanel } from "./panels.js";
import { get, getAtOnce, request, sentence } from "./server.js";

/** @import { State } from "./server.js" */

const SAVING_TIME = 60_000; // ms for which the browser may still be reading a file

const [ofTune, ofSet] = ["what-tune", "what-set"].map((id) => byId(id, HTMLInputElement));
const chosen = () => (ofSet.checked ? "set" : "tune");

/** @type {State} */
let state;
/** @type {string[]?} the pages that a Print button has fetched */
let toPrint = null;

/** @param {State} next */
export function showDownloads(next) {
  const wasSet = state?.tune.isSet;
  state = next;
  if (state.tune.isSet !== wasSet || !state.set.length) (state.tune.isSet ? ofSet : ofTune).checked = true;
  byId("what").hidden = !state.set.length;
}

/** @param {HTMLButtonElement} button */
async function download(button) {
  const say = (/** @type {string[]} */ ...lines) => (byId("making").textContent = lines.map(sentence).join("\n"));
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  say(`Making the ${button.querySelector("b")?.textContent}…`);
  byId("making").scrollIntoView({ block: "nearest" });
  const answer = await request(`download?what=${chosen()}&format=${button.dataset.format}`, {}, say);
  button.ariaBusy = null;
  if (!answer) return;
  const header = (/** @type {string} */ name) => decodeURIComponent(answer.headers.get(name) ?? "");
  const name = header("Content-Disposition").replace(/.*?''/, "");
  const link = Object.assign(element("a"), { href: URL.createObjectURL(answer.body), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVING_TIME);
  say(`Made ${name}`, ...header("X-Warnings").split("\n"));
}

/**
 * Chromium allows no request while a script is printing, so the pages come first.
 * @param {string} what
 */
async function printOf(what) {
  toPrint = await get("paper", { what });
  if (toPrint) print();
}

// The browser's own command takes what is playing. With no pages, the staves on the screen are printed.
addEventListener("beforeprint", () => {
  const { isSet, count } = state.tune;
  /** @type {string[]} */
  const pages = toPrint ?? getAtOnce(`paper?what=${isSet ? "set" : "tune"}`) ?? [];
  byId("paper").replaceChildren(...pages.flatMap(parseSvg));
  byId("incomplete").hidden = !isSet || count === state.sheets.length;
});
addEventListener("afterprint", () => {
  toPrint = null;
  byId("paper").replaceChildren();
});

for (const button of byId("downloads").querySelectorAll("button")) {
  button.onclick = () => (button.dataset.format ? download(button) : printOf(chosen()));
}
byId("set-print").onclick = () => printOf("set");
byId("set-download").onclick = () => {
  ofSet.checked = true;
  showPanel("downloads", true);
};
