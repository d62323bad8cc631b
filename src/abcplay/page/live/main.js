// Hands each state that abcplay reports to the parts of the page.

import { byId } from "../shared/dom.js";
import { showControls } from "./controls.js";
import "./input.js";
import { showSheet, staff } from "./sheet.js";
import { showTunes } from "./tunes.js";

const [events, bar] = [new EventSource("events"), byId("bar")];
/** @type {import("./server.js").State | undefined} */
let before;

events.onmessage = ({ data }) => {
  const state = JSON.parse(data);
  showControls(state, before ?? state);
  showTunes(state);
  showSheet(state);
  byId("controls").inert = false;
  before = state;
};

events.onerror = () => {
  staff.light([]);
  byId("place").textContent = "abcplay has stopped. The staff can still be read and printed.";
  byId("controls").inert = true;
};

new ResizeObserver(() => document.body.style.setProperty("--header", `${bar.offsetHeight}px`)).observe(bar);
