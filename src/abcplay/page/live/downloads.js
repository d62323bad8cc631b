// Files of the tune or the set, and pages for the printer.

import { byId, element } from "../shared/dom.js";
import { showPanel } from "./panels.js";
import { get, request } from "./server.js";

/** @import { State } from "./server.js" */

const MOST_PREPARED = 50; // tunes, before anyone has asked to print
const SETTLING = 1500; // ms, so that leafing through tunes prepares none of them

const [ofTune, ofSet] = ["what-tune", "what-set"].map((id) => byId(id, HTMLInputElement));
const chosen = () => (ofSet.checked ? "set" : "tune");

/** @type {State} */
let state;
let paperTimer = 0;
let paperSerial = 0;

/** @param {State} next @param {Partial<State>} changes */
export function showDownloads(next, changes) {
  const wasSet = state?.tune.isSet;
  state = next;
  if (state.tune.isSet !== wasSet || !state.set.length) (state.tune.isSet ? ofSet : ofTune).checked = true;
  byId("what").hidden = !state.set.length;
  document.body.classList.toggle("is-set", state.tune.isSet);
  if (changes.sheets) preparePaper();
}

const onTheStand = () => (state.tune.isSet ? "set" : "tune");

// The browser's own command cannot wait for a request, so the pages are fetched beforehand.
function preparePaper() {
  paperSerial += 1;
  document.body.classList.remove("has-paper");
  clearTimeout(paperTimer);
  if (state.tune.isSet && state.tune.count > MOST_PREPARED) return;
  paperTimer = setTimeout(() => loadPaper(onTheStand(), () => {}), SETTLING);
}

/** @param {string} what @param {(reason: string) => void} [refused] @returns whether the pages are there */
async function loadPaper(what, refused) {
  const serial = (paperSerial += 1);
  /** @type {string[]} */
  const pages = (await get("paper", { what }, refused)) ?? [];
  const images = pages.map((svg) => Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: "" }));
  await Promise.all(images.map((image) => image.decode()));
  if (serial !== paperSerial || !images.length) return false;
  byId("paper").replaceChildren(...images);
  document.body.classList.add("has-paper");
  return true;
}

/** @param {string} what */
export async function print(what = onTheStand()) {
  clearTimeout(paperTimer);
  const isReady = await loadPaper(what);
  if (what !== onTheStand() && !isReady) return;
  if (what !== onTheStand()) addEventListener("afterprint", preparePaper, { once: true });
  window.print();
}

/** @param {HTMLButtonElement} button */
async function download(button) {
  const say = (/** @type {string} */ text) => (byId("making").textContent = text);
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  say(`Making the ${button.querySelector("b")?.textContent}…`);
  const answer = await request(`download?what=${chosen()}&format=${button.dataset.format}`, {}, say);
  button.ariaBusy = null;
  if (!answer) return;
  const header = (/** @type {string} */ name) => decodeURIComponent(answer.headers.get(name) ?? "");
  const name = header("Content-Disposition").split("UTF-8''")[1];
  const link = Object.assign(element("a"), { href: URL.createObjectURL(answer.body), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  say(`Made ${name}\n${header("X-Warnings")}`);
}

for (const button of byId("downloads").querySelectorAll("button")) {
  button.onclick = () => (button.dataset.format ? download(button) : print(chosen()));
}
byId("set-print").onclick = () => print("set");
byId("set-download").onclick = () => {
  ofSet.checked = true;
  showPanel("downloads", true);
};
