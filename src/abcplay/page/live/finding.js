// The search box, its filters and the tunes that match.

import { byId, element, setChoices, setText } from "../../export/html/shared/dom.js";
import { iconButton, isRoomy, showPanel } from "./panels.js";
import { get, send, sentence } from "./server.js";

/** @import { Match, Matches, State } from "./server.js" */

/** @type {Record<string, string>} Beside a key, C would read as another. */
const METERS = { C: "4/4", "C|": "2/2", none: "" };

const [panel, list, more] = [byId("finding"), byId("tunes"), byId("more")];
const box = byId("query", HTMLInputElement);
const filters = ["rhythm", "key", "meter"].map((id) => byId(id, HTMLSelectElement));
const fitting = byId("fitting", HTMLInputElement);

/** @type {State} */
let state;
/** @type {{words: string[], rows: Match[]}} what is listed; the words are the box's and the filters' */
let shown = { words: [], rows: [] };
/** @type {Promise<void>} */
let searching = Promise.resolve();
let isStale = true;
let isTouched = false;
/** @type {string[]} of the command line's filters, or of the list before a reload */
let firstWords = [];

/** @param {State} next @param {Partial<State>} changes */
export function showFinding(next, changes) {
  const wasIndexing = state?.indexing;
  const isFirst = !state;
  state = next;
  if (isFirst) showWords((firstWords = state.words));
  if ("indexing" in changes) showIndexing(state.indexing);
  if ((wasIndexing && !state.indexing) || (changes.saves && shown.words.length)) refresh();
  if (changes.settings) showFitting(changes.settings);
  if (changes.guesses?.length) showGuesses(changes.guesses);
  if (changes.tune) markCurrent()?.scrollIntoView({ block: "nearest" });
}

/** @param {string[]} words */
function showWords([text, ...values]) {
  box.value = text;
  filters.forEach((filter, at) => values[at] && filter.add(new Option(values[at], values[at], false, true)));
  fitting.checked = Boolean(values.at(-1));
}

/** @param {State["indexing"]} indexing */
function showIndexing(indexing) {
  const [done, total] = indexing ?? [0, 0];
  byId("indexing").hidden = !total;
  setText(byId("indexed"), `Reading the music: ${done.toLocaleString("en")} of ${counted(total, "tune")}`);
  byId("progress", HTMLProgressElement).value = done / (total || 1);
}

/** @param {State["settings"]} settings */
function showFitting({ instrument, tab }) {
  setText(byId("fitting-words"), instrument ? `Only those that fit ${instrument}` : "To see what fits your instrument, choose its tablature under Practice.");
  Object.assign(fitting, { hidden: !instrument, disabled: !instrument, value: instrument && tab });
  if (fitting.checked && shown.words.length) search();
}

async function refresh() {
  isStale = true;
  if (panel.hidden) return;
  await search();
  /** @type {Record<string, string[]>?} */
  const choices = await get("choices");
  for (const filter of choices ? filters : []) {
    const values = new Set([...(choices?.[filter.id] ?? []), filter.value].filter(Boolean));
    setChoices(filter, [["", filter.options[0].text], ...[...values].map((value) => [value, value])]);
    filter.disabled = !values.size;
  }
}

/** One at a time, so that what was typed meanwhile is one search and not many. */
function search(wantsMore = false) {
  return (searching = searching.then(async () => {
    const words = [...[box, ...filters].map((each) => each.value), fitting.checked ? fitting.value : ""];
    const isSame = JSON.stringify(words) === JSON.stringify(shown.words);
    if (isSame && !isStale && !wantsMore) return;
    const kept = isSame && !isStale ? shown.rows : [];
    const [text, rhythm, key, meter, tab] = words;
    isStale = false;
    const refused = (/** @type {string} */ advice) => showMatches(words, [], { rows: [], total: 0, kind: "", advice });
    const matches = await get("search", { text, rhythm, key, meter, tab, first: kept.length }, refused);
    if (matches) showMatches(words, kept, matches);
    // Until the list is touched, several tunes that the command line chose are the ones to go through.
    const isAsFirst = JSON.stringify(words) === JSON.stringify(firstWords);
    isTouched ||= !isAsFirst || (state.tune.count < 2 && !state.tune.isListedSet);
    const isBusy = (state.isDue || state.unkept) && (isSame || isAsFirst || !words.some(Boolean));
    if (matches && isTouched && !isBusy && !kept.length) send("list", words);
  }));
}

/** The tunes that are most like what was heard. @param {Match[]} guesses */
function showGuesses(guesses) {
  for (const each of [box, ...filters]) each.value = "";
  fitting.checked = false;
  showMatches([], [], { rows: guesses, total: guesses.length, kind: "ear", advice: "" });
  isStale = false;
  showPanel("finding", true);
}

/** @param {string[]} words @param {Match[]} kept @param {Matches} matches */
function showMatches(words, kept, { rows, total, kind, advice }) {
  const focused = [...list.querySelectorAll("button")].findIndex((button) => button === document.activeElement);
  const items = rows.map((row) => item(row, words));
  if (kept.length) list.append(...items);
  else list.replaceChildren(...items);
  if (JSON.stringify(words) !== JSON.stringify(shown.words)) byId("results").scrollTop = 0;
  if (focused >= 0) list.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  shown = { words, rows: [...kept, ...rows] };
  more.hidden = shown.rows.length >= total || !rows.length;
  const how = { title: " by title", melody: " by melody", ear: " a little like what was heard" }[kind] ?? "";
  const count = total ? `${counted(total, "tune")}${how}` : "";
  setText(byId("found"), [count, sentence(advice)].filter(Boolean).join(". ") || "No tunes");
  markCurrent();
}

/** @param {Match} row @param {string[]} words */
function item(row, words) {
  const [made, button, title] = [element("li"), element("button", "", "tune plain"), row.title || "Untitled"];
  const key = row.key.replace(/^([A-G])b/, "$1♭").replace("#", "♯");
  const facts = [
    key,
    row.rhythm || (METERS[row.meter] ?? row.meter),
    `${row.book}${row.number === null ? "" : `, no.\u00a0${row.number}`}`,
  ];
  button.append(element("b", title));
  if (row.also) button.append(element("span", `also ${row.also}`, "hint"));
  button.append(element("span", facts.filter(Boolean).join(" · "), "hint"), element("code", row.opening));
  button.onclick = () => open(row, words);
  made.append(
    button,
    iconButton("plus", `Add ${title} to the set`, () => addToSet(row)),
  );
  return made;
}

/** @param {Match} row */
const listed = ({ file, position, number, title, checksum }) => [file, position, number, title, checksum];

/** @param {Match} row @param {string[]} words */
function open(row, words) {
  isTouched = true;
  send("open", listed(row), words);
  if (!isRoomy()) showPanel("finding", false);
}

/** @param {Match} row */
function addToSet(row) {
  send("set-add", listed(row));
  if (!state.set.length && innerWidth >= 1200) showPanel("set", true);
}

function markCurrent() {
  const buttons = list.querySelectorAll(".tune");
  const index = shown.rows.findIndex(
    ({ file, position, title }) =>
      file === state?.tune.file && position === state.tune.position && (!state.saves || title === state.tune.title),
  );
  buttons.forEach((button, at) => (button.ariaCurrent = String(at === index)));
  return buttons[index];
}

/** @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

for (const each of [box, ...filters, fitting]) each.oninput = () => search();
box.onkeydown = async (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  await search();
  if (!shown.rows.length) return;
  box.select();
  box.dataset.isEntered = "";
  open(shown.rows[0], shown.words);
};
for (const name of ["input", "blur"]) box.addEventListener(name, () => delete box.dataset.isEntered);
more.onclick = () => search(true);
new IntersectionObserver(([entry]) => entry.isIntersecting && search(true)).observe(more);
// Another tab may have given Next and Previous another list.
addEventListener("focus", () => {
  if (!shown.words.length || JSON.stringify(state.words) === JSON.stringify(shown.words)) return;
  isTouched = true;
  refresh();
});
panel.addEventListener("open", () => isStale && refresh());
