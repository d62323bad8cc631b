// What is due, how each tune has gone over the days, and saying how this one went.

import { byId, element, setText, svgElement } from "../../../export/html/shared/dom.js";
import { ask } from "../dialog.js";
import { iconButton, isRoomy, showPanel } from "../panels.js";
import { get, keep } from "../server.js";

/** @import { State } from "../server.js" */
/**
 * @typedef {[day: string, answer: string, speed: number | null, marks: number | null]} Review
 * @typedef {{when: string?, isDue: boolean, reviews: Review[]}} Progress
 * @typedef {{tunes: (Progress & {id: number, title: string})[], due: number, total: number, playing: Progress?}} Listing
 */

const [WIDTH, HEIGHT, EDGE] = [100, 30, 3]; // of a chart

const [panel, review] = [byId("repertoire"), byId("review")];
const fromMemory = byId("from-memory", HTMLInputElement);

/** @type {State} */
let state;
let asked = 0;

/** @param {State} next @param {Partial<State>} changes */
export function showRepertoire(next, changes) {
  state = next;
  if ("isFromMemory" in changes) fromMemory.checked = state.isFromMemory;
  if ("reviews" in changes || changes.tune) refresh();
  showReview();
}

/** The question is in the panel. With that closed, it is at the foot when an answer is expected. */
function showReview() {
  const { tune, isDue, suggestion, music } = state;
  const home = byId(panel.hidden ? "review-at-foot" : "review-in-panel");
  if (review.parentElement !== home) home.append(review);
  home.hidden = !music || (panel.hidden && !isDue && !suggestion);
  if (!panel.hidden) byId("review-at-foot").hidden = true;
  const marks = suggestion && ` Your marks suggest ${suggestion}.`;
  setText(byId("review-question"), `How did ${tune.title || "it"} go?${marks}`);
  for (const button of review.querySelectorAll("button")) button.classList.toggle("suggested", button.value === suggestion);
}

async function refresh() {
  if (panel.hidden) return;
  const number = ++asked;
  /** @type {Listing?} */
  const listing = await get("repertoire");
  if (!listing || number !== asked) return;
  const { tunes, due, total, playing } = listing;
  const [dueNow, later] = [true, false].map((isDue) => tunes.filter((tune) => tune.isDue === isDue));
  byId("progress-here").replaceChildren(...(playing?.reviews.length ? progressOf(playing) : []));
  byId("due-tunes").replaceChildren(...dueNow.map(item));
  byId("later-tunes").replaceChildren(...later.map(item));
  setText(byId("due-name"), due ? `Due today: ${due.toLocaleString("en")}` : "Nothing is due today");
  setText(byId("more-tunes"), total > tunes.length ? `And ${(total - tunes.length).toLocaleString("en")} more` : "");
  byId("due-actions").hidden = !due;
  byId("later").hidden = !later.length;
  byId("repertoire-empty").hidden = total > 0;
}

/** @param {Progress} progress */
function progressOf({ when, reviews }) {
  const words = element("p", when ? `Due ${when}. ` : "", "hint");
  for (const [name, values] of linesOf(reviews)) {
    const ends = new Set([values[0], values[values.length - 1]].map(([, value]) => `${Math.round(value)}%`));
    words.append(element("span", `${name} ${[...ends].join(" to ")}`, name.toLowerCase()), ". ");
  }
  return reviews.length > 1 ? [chart(reviews), words] : [words];
}

/** @param {Listing["tunes"][0]} tune */
function item({ id, title, when, reviews }) {
  const [made, open, name] = [element("li"), element("button", "", "tune plain"), title || "Untitled"];
  open.append(element("b", name), element("span", `Due ${when}`, "hint"));
  open.onclick = () => start(["due", id]);
  const drop = async () => {
    if ((await ask(`Take “${name}” out of your repertoire?`, "Take it out")) !== null) keep(["drop", id]);
  };
  made.append(open, chart(reviews), iconButton("close", `Take ${name} out`, drop));
  return made;
}

/** Those with any points, each a time and a percentage. @param {Review[]} reviews */
function linesOf(reviews) {
  return /** @type {const} */ ([
    ["Speed", 2],
    ["Marks", 3],
  ])
    .map(([name, column]) => {
      const points = reviews.flatMap((each) => (each[column] === null ? [] : [[Date.parse(each[0]), each[column]]]));
      return /** @type {const} */ ([name, points]);
    })
    .filter(([, points]) => points.length);
}

/** Speed is a line with dots, and marks are a dashed one with rings. The faint rule is at 100%. @param {Review[]} reviews */
function chart(reviews) {
  const lines = linesOf(reviews);
  const points = lines.flatMap(([, own]) => own);
  const [first, last] = [Math.min, Math.max].map((end) => end(...points.map(([time]) => time)));
  const [low, high] = [Math.min(50, ...points.map(([, value]) => value)), Math.max(100, ...points.map(([, value]) => value))];
  const x = (/** @type {number} */ time) => EDGE + (WIDTH - 2 * EDGE) * (last > first ? (time - first) / (last - first) : 1);
  const y = (/** @type {number} */ value) => EDGE + ((HEIGHT - 2 * EDGE) * (high - value)) / (high - low);
  const words = reviews.map(([day, answer, speed, marks]) =>
    [`${day}: ${answer}`, speed && `speed ${Math.round(speed)}%`, marks !== null && `marks ${Math.round(marks)}%`]
      .filter(Boolean)
      .join(", "),
  );
  const drawing = svgElement("svg", { class: "progress", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" });
  drawing.append(Object.assign(svgElement("title"), { textContent: words.join(".\n") }));
  drawing.append(svgElement("path", { class: "rule", d: `M0 ${y(100)}H${WIDTH}` }));
  for (const [name, own] of lines) {
    const line = drawing.appendChild(svgElement("g", { class: name.toLowerCase() }));
    line.append(svgElement("polyline", { points: own.map(([time, value]) => `${x(time)},${y(value)}`).join(" ") }));
    line.append(...own.map(([time, value]) => svgElement("circle", { cx: x(time), cy: y(value), r: 1.5 })));
  }
  return drawing;
}

/** @param {import("../server.js").Command} command */
async function start(command) {
  if ((await keep(command)) && !isRoomy()) showPanel("repertoire", false);
}

const buttons = [...review.querySelectorAll("button")];
for (const button of buttons) {
  button.onclick = async () => {
    if (review.ariaBusy === "true") return; // a second answer would be taken for the next tune
    review.ariaBusy = "true";
    await keep(["review", button.value]);
    review.ariaBusy = null;
  };
}
byId("due-start").onclick = () => start(["due"]);
fromMemory.onchange = () => keep(["from-memory", fromMemory.checked]);
panel.addEventListener("open", refresh);
new MutationObserver(() => state && showReview()).observe(panel, { attributeFilter: ["hidden"] });
