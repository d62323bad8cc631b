// Keys, and the buttons that name a command in `data-command`.

import { send } from "./server.js";

/** @type {Record<string, import("./server.js").Command>} */
const KEYS = {
  " ": ["pause"], home: ["restart"], r: ["restart"], arrowleft: ["bar", -1], arrowright: ["bar", 1],
  "-": ["speed", -1], _: ["speed", -1], "+": ["speed", 1], "=": ["speed", 1],
  arrowdown: ["pitch", -1], arrowup: ["pitch", 1], "[": ["loop-start"], "]": ["loop-end"], l: ["loop"],
  m: ["metronome"], c: ["backing"], p: ["tune", -1], n: ["tune", 1], q: ["quit"],
  ...Object.fromEntries([..."123456789"].map((key, voice) => [key, ["mute", voice]])),
};

addEventListener("keydown", (event) => {
  const command = KEYS[event.key.toLowerCase()];
  const isOwnKey = event.target instanceof Element && event.target.matches(event.key === " " ? "input, button, summary" : "input");
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (!command || isOwnKey || isShortcut) return;
  event.preventDefault();
  send(...command);
});

addEventListener("click", (event) => {
  const button = event.target instanceof Element ? event.target.closest("button") : null;
  const [name, ...values] = button?.dataset.command?.split(" ") ?? [];
  if (name) send(name, ...values.map(Number));
  if (event.detail) button?.blur(); // after the mouse, space is still for pausing
});
