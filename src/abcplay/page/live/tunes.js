// The list of a book's tunes.

import { byId, element } from "../shared/dom.js";
import { get, send } from "./server.js";

const MOST_TITLES = 500;
const [list, filter] = [byId("tunes"), byId("filter", HTMLInputElement)];
const folded = (/** @type {string} */ text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {{text: string, index: number, folded: string}[]} */
let titles = [];
let [book, current] = [-1, -1];

/** @param {import("./server.js").State} state */
export async function showTunes(state) {
  const [isNewBook, isNewTune] = [state.count > 1 && state.book !== book, state.index !== current];
  [book, current] = [state.book, state.index];
  if (isNewBook) {
    titles = /** @type {[number?, string?][]} */ ((await get("titles")) ?? []).map(([number, title], index) => {
      const text = `${number ?? index + 1}. ${title || "Untitled"}`;
      return { text, index, folded: folded(text) };
    });
  }
  if (isNewBook || isNewTune) listTunes();
}

function listTunes() {
  const [hadFocus, wanted] = [list.contains(document.activeElement), folded(filter.value)];
  const rows = titles.filter((row) => row.folded.includes(wanted));
  const first = wanted ? 0 : Math.max(Math.min(current - MOST_TITLES / 2, rows.length - MOST_TITLES), 0);
  const items = rows.slice(first, first + MOST_TITLES).map(({ text, index }) => {
    const item = element("li");
    item.append(Object.assign(element("button", text), { ariaCurrent: index === current, onclick: () => send("choose", index) }));
    return item;
  });
  if (rows.length > items.length) items.push(element("li", `and ${rows.length - items.length} more; type to find them`));
  list.replaceChildren(...items);
  const button = list.querySelector('[aria-current="true"]');
  if (!(button instanceof HTMLElement)) return;
  list.scrollTop = button.offsetTop - list.clientHeight / 2;
  if (hadFocus) button.focus({ preventScroll: true });
}

filter.oninput = listTunes;
byId("book", HTMLDetailsElement).open = innerWidth > 760;
