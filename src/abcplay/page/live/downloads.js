// Files of the tune or the set, and pages for the printer.

import { byId, element, parseSvg, setText } from "../../export/html/shared/dom.js";
import { showPanel } from "./panels.js";
import { allSent, get, getAtOnce, notify, request, sentence } from "./server.js";

/** @import { State } from "./server.js" */
/** @typedef {{pages: string[], leftOut: string[]}} Paper */

const SAVING_TIME = 60_000; // ms for which the browser may still be reading a file

const [ofTune, ofSet, ofBook] = ["what-tune", "what-set", "what-book"].map((id) => byId(id, HTMLInputElement));
const chosen = () => ({
  what: ofBook.checked ? "book" : ofSet.checked ? "set" : "tune",
  title: byId("book-title", HTMLInputElement).value,
});

/** @type {State} */
let state;
/** @type {Paper?} the pages that a Print button has fetched */
let toPrint = null;

/** A file's own set is not the one in the Set panel. */
const playsInHand = () => state.tune.isSet && !state.tune.isListedSet;

/** @param {State} next */
export function showDownloads(next) {
  const playedInHand = state && playsInHand();
  state = next;
  if (playsInHand() !== playedInHand || (ofSet.checked && !state.set.length))
    (playsInHand() ? ofSet : ofTune).checked = true;
  setText(byId("what-is-open"), state.tune.isListedSet ? "The set that is playing" : "This tune");
  byId("what-set-field").hidden = !state.set.length;
  setText(byId("pdf-words"), state.settings.chart ? "The chord chart, as on the screen" : "Pages for the music stand");
  showChoices();
}

/** A book is many sets, and so is no one recording. */
function showChoices() {
  byId("book-field").hidden = !ofBook.checked;
  for (const button of byId("downloads").querySelectorAll("[data-is-sound]")) button.toggleAttribute("hidden", ofBook.checked);
}

/** @param {HTMLButtonElement} button */
async function download(button) {
  const say = (/** @type {string[]} */ ...lines) => (byId("making").textContent = lines.map(sentence).join("\n"));
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  say(`Making the ${button.querySelector("b")?.textContent}…`);
  byId("making").scrollIntoView({ block: "nearest" });
  const query = new URLSearchParams({ ...chosen(), format: button.dataset.format ?? "" });
  await allSent();
  const answer = await request(`download?${query}`, {}, (reason) => say(reason));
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
 * @param {Record<string, string>} what
 */
async function printOf(what) {
  await allSent();
  toPrint = await get("paper", what);
  if (toPrint) print();
}

// The browser's own command takes what is playing. With no pages, the staves on the screen are printed.
addEventListener("beforeprint", () => {
  const { isSet, count } = state.tune;
  /** @type {Paper?} */
  const paper = (toPrint ??= getAtOnce(`paper?what=${playsInHand() ? "set" : "tune"}`));
  byId("paper").replaceChildren(...(paper?.pages ?? []).flatMap(parseSvg));
  byId("incomplete").hidden = !isSet || count === state.sheets.length;
});
addEventListener("afterprint", () => {
  if (toPrint?.leftOut.length) notify(toPrint.leftOut.map(sentence).join("\n"));
  toPrint = null;
  byId("paper").replaceChildren();
});

for (const button of byId("downloads").querySelectorAll("button")) {
  button.onclick = () => (button.dataset.format ? download(button) : printOf(chosen()));
}
byId("set-print").onclick = () => printOf({ what: "set" });
byId("what").onchange = showChoices;
for (const [id, radio] of Object.entries({ "set-download": ofSet, "book-download": ofBook })) {
  byId(id).onclick = () => {
    radio.checked = true;
    showChoices();
    showPanel("downloads", true);
  };
}
