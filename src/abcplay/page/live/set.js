// The set: its tunes, their order, and how many times each goes.

import { byId, element, setChoices, setText } from "../../export/html/shared/dom.js";
import { iconButton } from "./panels.js";
import { timesChoices } from "./practice.js";
import { keep, send } from "./server.js";

/** @import { State } from "./server.js" */

const list = byId("set-tunes");
/** @type {number?} where a tune that is being moved will be, so that the focus goes with it */
let movedTo = null;

/** @param {State} state @param {Partial<State>} changes */
export function showSet({ set, setKey, tune, settings }, changes) {
  const key = settings.keys.find(([tonic]) => settings.transpose && tonic === settings.tonic)?.[1];
  setText(byId("set-add-key"), key ? `, in ${key}` : "");
  byId("set-key").hidden = !setKey;
  setText(byId("set-key"), `The set is played and saved ${setKey}.`);
  byId("set-add").hidden = !tune.file || tune.isSet;
  if (!changes.set) return;
  const row = [...list.children].findIndex((each) => each.contains(document.activeElement));
  const column = [...(list.children[row]?.children ?? [])].findIndex((each) => each === document.activeElement);
  list.replaceChildren(...set.map(item));
  if (row >= 0) refocus(list.children[Math.min(movedTo ?? row, set.length - 1)], column);
  movedTo = null;
  setText(byId("set-count"), set.length ? String(set.length) : "");
  byId("set-empty").hidden = set.length > 0;
  byId("set-actions").hidden = !set.length;
}

/** @param {Element | undefined} row @param {number} column */
function refocus(row, column) {
  const control = row?.children[column];
  const target = control?.matches(":enabled") ? control : (row?.querySelector("button:enabled") ?? byId("set-add"));
  if (target instanceof HTMLElement) target.focus();
}

/** @param {State["set"][0]} tune @param {number} index @param {State["set"]} set */
function item({ id, title, times, isPlaying }, index, set) {
  const [made, select, name] = [element("li"), element("select"), title || "Untitled"];
  setChoices(select, timesChoices(times));
  Object.assign(select, { value: times, ariaLabel: `Times through ${name}` });
  select.onchange = () => send("set-times", id, Number(select.value));
  const moves = /** @type {const} */ ([
    ["up", -1],
    ["down", 1],
  ]).map(([way, by]) => {
    const button = iconButton(way, `Move ${name} ${way}`, () => {
      movedTo = index + by;
      send("set-move", id, by);
    });
    return Object.assign(button, { disabled: !set[index + by] });
  });
  made.ariaCurrent = String(isPlaying);
  made.append(
    element("b", name),
    select,
    ...moves,
    iconButton("close", `Remove ${name}`, () => keep(["set-remove", id])),
  );
  return made;
}
