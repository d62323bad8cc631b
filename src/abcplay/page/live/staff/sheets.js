// The staff of the tune, or of each tune of a set, following the music.

import { byId, element, setText } from "../../../export/html/shared/dom.js";
import { listenForGestures } from "../../../export/html/shared/gestures.js";
import { Scroller } from "../../../export/html/shared/scrolling.js";
import { visibleBottom } from "../panels.js";
import { get, send, sentence } from "../server.js";
import { StaffOrChart } from "./chart.js";
import { markProblem, moveCursor, ringAwaited, shadePhrase, showMarks } from "./marks.js";

/** @import { Staff } from "../../../export/html/shared/staff.js" */
/** @import { State } from "../server.js" */
/**
 * @typedef {{offset: number, severity: string, place: string, message: string, help: string, excerpt: string[]}} Problem
 * @typedef {{title: string, svg: string, advice: string, problems: Problem[]}} Drawing
 */

const WIDTH_STEP = 20; // pixels, so that a drawing serves for several widths
const SOURCE_TIME = 8000; // ms for which a line of ABC stays, for someone who is not writing it

const stand = byId("staff");
const scroller = new Scroller();

/** A place on the page. It keeps its last drawing until the next has come, so that a save does not blink. */
class Sheet {
  article = element("article");
  staff = new StaffOrChart(element("div", "", "staff"));
  advice = element("p", "", "hint");
  key = ""; // abcplay's name for what is drawn
  width = 0;
  /** @type {HTMLElement[]} */ problems = [];
  /** @type {Map<Function, string>} */ #drawnOver = new Map();
  gesture = listenForGestures(this.staff, {
    play: (offset) => send("play", this.key, offset).then(() => showSource(this.key, offset)),
    loop: (first, last) => send("loop", this.key, first, last),
    hold: () => followMusic(),
  });

  constructor() {
    this.staff.box.role = "img";
    this.article.append(this.staff.box, this.advice);
  }

  /** @param {string} key @param {number} width @param {Drawing} drawing */
  draw(key, width, { title, svg, advice, problems }) {
    if (key !== this.key) this.gesture.anchor = null;
    Object.assign(this, { key, width });
    this.staff.draw(svg);
    this.staff.box.ariaLabel = `${title || "Untitled"}, ${this.staff.isChart ? "as a chord chart" : "on a staff"}`;
    Object.assign(this.advice, { textContent: sentence(advice), hidden: !advice });
    this.problems = problems.map((problem) => problemItem(this.staff, problem));
    this.#drawnOver.clear();
  }

  /** @param {Partial<State>} shown nothing, for a tune of the set that is not playing */
  follow({ music, mine = [], marks = [], listening }) {
    if (!this.gesture.isChoosing) this.staff.shadeLoop(music?.loopBars ?? []);
    if (this.staff.isChart) return this.staff.light(music?.bar === null || music?.ended || !music ? [] : [music.barStart]);
    this.staff.light(music?.playing ?? [], music?.sung);
    this.#drawOver(markPart, mine);
    this.#drawOver(shadePhrase, music?.phrase ?? []);
    this.#drawOver(moveCursor, music?.cursor ?? []);
    this.#drawOver(ringAwaited, listening?.awaited ?? []);
    return this.#drawOver(showMarks, marks);
  }

  /** @template T @param {(staff: Staff, value: T[]) => void} draw @param {T[]} value */
  #drawOver(draw, value) {
    if (this.#drawnOver.get(draw) !== String(value)) draw(this.staff, value);
    this.#drawnOver.set(draw, String(value));
  }
}

/** @param {Staff} staff @param {number[]} offsets */
const markPart = (staff, offsets) => staff.markPart(offsets);

/** @type {Sheet[]} */
const sheets = [];
/** @type {State} */
let state;
let isDrawing = false;
let sourceTimer = 0;

/** @param {State} next @param {Partial<State>} changes */
export function showSheets(next, changes) {
  const { file, position, isSet } = next.tune;
  if (!isSet && (file !== state?.tune.file || position !== state.tune.position)) scroller.startAgain();
  if (state?.music?.paused && next.music && !next.music.paused) scroller.comeBack();
  state = next;
  document.body.classList.toggle("is-watching", state.isWatching);
  if ("failure" in changes) Object.assign(byId("failure"), { textContent: sentence(state.failure), hidden: !state.failure });
  if (changes.sheets) {
    for (const { article } of sheets.splice(state.sheets.length)) article.remove();
    while (sheets.length < state.sheets.length) stand.append(sheets[sheets.push(new Sheet()) - 1].article);
    byId("source").hidden = true;
    showProblems();
    drawSheets();
  }
  followMusic();
}

/** One at a time, the sounding one first, and always for the latest state and width. */
async function drawSheets() {
  const width = Math.floor(stand.clientWidth / WIDTH_STEP) * WIDTH_STEP;
  const stale = sheets.flatMap((sheet, at) => (sheet.key === state.sheets[at] && sheet.width === width ? [] : at));
  if (isDrawing || !stale.length || !width) return;
  const index = stale.find((at) => state.sheets[at] === state.sheet) ?? stale[0];
  const key = state.sheets[index];
  isDrawing = true;
  const answer = await get("staff", { sheet: key, width });
  isDrawing = false;
  if (key === state.sheets[index]) {
    if (!answer) return;
    sheets[index].draw(key, width, answer);
    showProblems();
    followMusic();
  }
  drawSheets();
}

function followMusic() {
  const current = sheets.find((sheet) => sheet.key === state.sheet);
  for (const sheet of sheets) sheet.follow(sheet === current ? state : {});
  if (!current || !state.music || current.gesture.pressed) return;
  const { playing, cursor, ahead } = state.music;
  const top = Math.max(byId("bar").getBoundingClientRect().bottom, 0);
  scroller.follow(
    current.staff,
    state.listening?.awaited[0] ?? playing[0] ?? cursor[0],
    ahead[0],
    top,
    visibleBottom(),
  );
}

function showProblems() {
  const items = sheets.flatMap((sheet) => sheet.problems);
  const count = items.filter((item) => item.className !== "note").length;
  byId("problems").replaceChildren(...items);
  Object.assign(byId("to-problems"), { textContent: `${count} problem${count === 1 ? "" : "s"}`, hidden: !count });
}

/** @param {Staff} staff @param {Problem} problem */
function problemItem(staff, { offset, severity, place, message, help, excerpt }) {
  const [item, button, source] = [element("li", "", severity), element("button", place), element("code")];
  const note = markProblem(staff, offset, message);
  button.disabled = !note;
  button.onclick = () => note?.scrollIntoView({ block: "center" });
  showExcerpt(source, excerpt);
  item.append(button, sentence(`${severity}: ${message}${help && ` (${help})`}`), source);
  return item;
}

/** @param {HTMLElement} box @param {string[]} excerpt */
function showExcerpt(box, [before = "", within = "", after = ""]) {
  box.replaceChildren(before, element("mark", within), after);
}

/** @param {string} key @param {number} offset */
async function showSource(key, offset) {
  const source = await get("source", { sheet: key, offset });
  if (!source) return;
  setText(byId("source-place"), source.place);
  showExcerpt(byId("source-line"), source.excerpt);
  byId("source").hidden = false;
  clearTimeout(sourceTimer);
  if (!state.isWatching) sourceTimer = setTimeout(() => (byId("source").hidden = true), SOURCE_TIME);
}

byId("to-problems").onclick = () => byId("problems").scrollIntoView({ block: "center" });
new ResizeObserver(drawSheets).observe(stand);
