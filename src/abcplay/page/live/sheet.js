// The tune on the page: its staff, its problems, and its pages for the printer.

import { byId, element } from "../shared/dom.js";
import { listenForGestures } from "../shared/gestures.js";
import { Scroller } from "../shared/scrolling.js";
import { Staff } from "../shared/staff.js";
import { get, send } from "./server.js";

export const staff = new Staff(byId("staff"));
const scroller = new Scroller();
const gesture = listenForGestures(staff, { play: (at) => send("play", at), loop: (...ends) => send("loop", ...ends) });

/** @type {import("./server.js").State} */
let state;
let drawn = ""; // which staff is on the page
let isDrawing = false;
let paperTimer = 0;

/** @param {typeof state} next */
export function showSheet(next) {
  const isNew = next.tune !== state?.tune || next.transpose !== state.transpose;
  if (next.tune !== state?.tune) gesture.anchor = null;
  state = next;
  followMusic();
  if (isNew) drawStaff();
}

const wantedStaff = () => `tune=${state.tune}&transpose=${state.transpose}&width=${Math.floor(staff.box.clientWidth / 20) * 20}`;

async function drawStaff() {
  if (isDrawing || !state || drawn === wantedStaff()) return;
  const wanted = wantedStaff();
  isDrawing = true;
  const answer = await get(`staff?${wanted}`);
  isDrawing = false;
  if (wanted !== wantedStaff()) return drawStaff();
  if (!answer) return;
  drawn = wanted;
  staff.draw(answer.svg);
  Object.assign(byId("failure"), { textContent: answer.failure, hidden: !answer.failure });
  byId("problems").replaceChildren(...answer.problems.map(problemItem));
  followMusic();
  document.body.classList.remove("has-paper");
  clearTimeout(paperTimer);
  paperTimer = setTimeout(loadPaper, 800);
}

/** @param {{offset: number, severity: string, line: number, message: string, help: string, excerpt: string[]}} _ */
function problemItem({ offset, severity, line, message, help, excerpt }) {
  const [item, place, source] = [element("li", "", severity), element("button", `line ${line}`), element("code")];
  const note = staff.markProblem(offset, message);
  place.disabled = !note;
  place.onclick = () => note?.scrollIntoView({ block: "center" });
  source.append(excerpt[0], element("mark", excerpt[1]), excerpt[2]);
  item.append(place, `${severity}: ${message} (${help})`, source);
  return item;
}

function followMusic() {
  if (!drawn.startsWith(`tune=${state.tune}&`)) return; // the offsets are another tune's
  const { playing = [], sung = [], ahead = [], loopBars = [] } = state.music ?? {};
  staff.light(playing, sung);
  if (!gesture.pressed?.isDrag) staff.shadeLoop(loopBars);
  if (!gesture.pressed) scroller.follow(staff, playing[0], ahead[0], Math.max(byId("bar").getBoundingClientRect().bottom, 0));
}

// Printing cannot wait for a request, so the pages are fetched beforehand.
async function loadPaper() {
  const wanted = drawn;
  const images = Array.from({ length: await get("pages") }, (_, number) =>
    Object.assign(new Image(), { src: `page?number=${number}&${wanted}`, alt: "" }),
  );
  const loaded = await Promise.allSettled(images.map((image) => image.decode()));
  if (wanted !== drawn || loaded.some(({ status }) => status === "rejected")) return;
  byId("paper").replaceChildren(...images);
  document.body.classList.toggle("has-paper", images.length > 0);
}

byId("print").onclick = () => loadPaper().then(() => print());
new ResizeObserver(drawStaff).observe(staff.box);
