// Hands what abcplay reports to the parts of the page. After the first, a report has only what changed.

import { byId } from "../../export/html/shared/dom.js";
import { showBar } from "./bar.js";
import { showDownloads } from "./downloads.js";
import { showFinding } from "./finding.js";
import "./keeping/pasted.js";
import { showRemarks } from "./keeping/remarks.js";
import { showRepertoire } from "./keeping/repertoire.js";
import { showSavedSets } from "./keeping/sets.js";
import "./keys.js";
import { showListening } from "./listening.js";
import { isRoomy, showPanel } from "./panels.js";
import { showPractice } from "./practice.js";
import { notify, sentence } from "./server.js";
import { showSet } from "./set.js";
import { showSheets } from "./staff/sheets.js";

/** @import { State } from "./server.js" */

/** @type {((state: State, changes: Partial<State>) => void)[]} */
const SHOWS = [
  ...[showRemarks, showSheets, showBar, showFinding, showSet, showSavedSets],
  ...[showPractice, showListening, showRepertoire, showDownloads],
];

const events = new EventSource("events");
/** @type {State} */
let state;

/** @param {boolean} isLost */
function showConnection(isLost) {
  for (const part of document.querySelectorAll("header, .panel, .remark, #review, #quit")) part.toggleAttribute("inert", isLost);
  if (!isLost) return;
  document.body.classList.remove("is-hidden");
  for (const { id } of document.querySelectorAll(".panel")) showPanel(id, false);
  if (state) showSheets((state = { ...state, music: null, listening: null }), {});
  const reason = sentence(`abcplay has stopped: ${state?.ending || "it gave no reason, so look at its terminal"}`);
  byId("place").textContent = `${reason.replace(/\.$/, "")}. The staff can still be read and printed.`;
  byId("hearing").hidden = true;
}

events.onmessage = ({ data }) => {
  const [changes, before] = [JSON.parse(data), state];
  state = { ...state, ...changes };
  if (state.notice[0] !== (before?.notice[0] ?? 0)) notify(state.notice[1]);
  for (const show of SHOWS) show(state, changes);
  if (!before && isRoomy() && (state.isLibrary || state.isDue))
    showPanel(state.isDue ? "repertoire" : state.tune.isSet ? "set" : "finding", true);
};
events.onopen = () => showConnection(false);
events.onerror = () => showConnection(true);
