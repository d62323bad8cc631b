// Keys, and the buttons that name a command in `data-command` or `data-keep`.

import { byId } from "../../export/html/shared/dom.js";
import { closePanel, showPanel } from "./panels.js";
import { keep, send } from "./server.js";

/** @type {Record<string, import("./server.js").Command>} */
const KEYS = {
  " ": ["pause"],
  home: ["restart"],
  r: ["restart"],
  arrowleft: ["bar", -1],
  arrowright: ["bar", 1],
  "-": ["speed", -1],
  _: ["speed", -1],
  "+": ["speed", 1],
  "=": ["speed", 1],
  "shift arrowdown": ["pitch", -1],
  "shift arrowup": ["pitch", 1],
  "[": ["loop-start"],
  "]": ["loop-end"],
  l: ["loop"],
  w: ["loop-worst"],
  m: ["metronome"],
  c: ["backing"],
  p: ["tune", -1],
  n: ["tune", 1],
  ...Object.fromEntries([..."123456789"].map((key, voice) => [key, ["mute", voice]])),
};
const DOUBLE_CLICK = { pixels: 8, ms: 500 };
const PRESSED = "button, summary, input[type=checkbox]"; // space is theirs
const SLID = "input[type=range], input[type=radio]"; // and the arrows theirs

/** After Enter, words start another search, and the other keys steer the music. @param {HTMLInputElement} box */
const isFresh = (box) => "isEntered" in box.dataset && box.selectionStart === 0 && box.selectionEnd === box.value.length;

/** Whether the control that has the focus needs this key. @param {KeyboardEvent} event */
function isOwnKey({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target instanceof HTMLInputElement && target.type === "search" && isFresh(target))
    return !/^[^\p{L}\p{N}]$|^Arrow/u.test(key);
  if (target.matches(PRESSED)) return key === " ";
  return target.matches(SLID) ? key.length > 1 : target.matches("input, select");
}

/** @param {KeyboardEvent} event */
function actionFor(event) {
  const key = event.key.toLowerCase();
  const { target } = event;
  if (document.querySelector("dialog[open]")) return null;
  if ((event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph")) return null;
  if (key === "escape")
    return target instanceof HTMLInputElement && target.type === "search" && target.value ? null : closePanel;
  if (isOwnKey(event)) return null;
  if (key === "/") return find;
  const command = (event.shiftKey && KEYS[`shift ${key}`]) || KEYS[key];
  return command && (() => send(...command));
}

function find() {
  showPanel("finding", true);
  byId("query", HTMLInputElement).select();
}

addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});

// The second half of a double click would fall on whatever has moved under the pointer.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest("[data-once] button")) return;
    event.stopPropagation();
    event.preventDefault();
  },
  true,
);

// Nor does it fall on a note, where the first half has put a button away.
/** @type {MouseEvent?} */
let pressed = null;
addEventListener("click", (event) => (pressed = event.target instanceof Element && event.target.closest("button") ? event : null));
byId("staff").addEventListener(
  "pointerdown",
  (event) => {
    const isNear = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < DOUBLE_CLICK.pixels;
    if (isNear && event.timeStamp - (pressed?.timeStamp ?? 0) < DOUBLE_CLICK.ms) event.stopImmediatePropagation();
  },
  true,
);

addEventListener("click", ({ target }) => {
  const command = target instanceof Element && target.closest("[data-command]")?.getAttribute("data-command");
  const [name, ...values] = command ? command.split(" ") : [];
  if (name) send(name, ...values.map(Number));
  const kept = target instanceof Element && target.closest("[data-keep]")?.getAttribute("data-keep");
  if (kept) keep([kept]);
});

// A control that the mouse has used lets go of the focus, so that space is still for pausing.
let isByPointer = false;
addEventListener("pointerdown", () => (isByPointer = true), true);
addEventListener("keydown", () => (isByPointer = false), true);
for (const [name, kinds] of [
  ["click", `${PRESSED}, ${SLID}`],
  ["change", "select"],
]) {
  addEventListener(name, () => {
    const control = document.activeElement;
    if (isByPointer && control instanceof HTMLElement && control.matches(kinds)) control.blur();
  });
}
