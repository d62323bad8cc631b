// The set's name, the saved sets, and undoing a change to either.

import { byId, element, setText } from "../../../export/html/shared/dom.js";
import { ask } from "../dialog.js";
import { iconButton } from "../panels.js";
import { get, hasCaughtUp, keep, notify, send, sentence } from "../server.js";

/** @import { Command, State } from "../server.js" */
/** @typedef {{file: string, name: string, titles: string[]}} SavedSet */

const CONFLICT = 409;

const nameField = byId("set-title", HTMLInputElement);

/** @type {State} */
let state;
let asked = 0;

/** @param {State} next @param {Partial<State>} changes */
export function showSavedSets(next, changes) {
  state = next;
  if (nameField !== document.activeElement && hasCaughtUp(state)) nameField.value = state.setName;
  if ("savedSets" in changes) refresh();
  if (!("undo" in changes)) return;
  setText(byId("set-done"), state.undo);
  byId("set-undo").hidden = !state.undo;
}

async function refresh() {
  if (byId("set").hidden && byId("downloads").hidden) return;
  const number = ++asked;
  /** @type {SavedSet[]?} */
  const sets = await get("sets");
  if (!sets || number !== asked) return;
  const hadFocus = byId("saved-sets").contains(document.activeElement);
  byId("saved-sets").replaceChildren(...sets.map(item));
  byId("saved").hidden = byId("what-book-field").hidden = !sets.length;
  if (hadFocus) byId("set-undo").focus();
}

/** @param {SavedSet} set */
function item({ file, name, titles }) {
  const [made, open] = [element("li"), element("button", "", "tune plain")];
  open.append(element("b", name), element("span", titles.map((title) => title || "Untitled").join(" · "), "hint"));
  open.onclick = () => keep(["set-open", file]);
  const rename = async () => {
    const wanted = await ask(`Rename “${name}”`, "Rename", name);
    if (wanted && wanted !== name) await replacing(["set-rename", file, wanted]);
  };
  made.append(
    open,
    iconButton("rename", `Rename ${name}`, rename),
    iconButton("close", `Delete ${name}`, () => keep(["set-delete", file, name])),
  );
  return made;
}

/** It asks first where another set has the name. @param {Command} command */
async function replacing(command) {
  let conflict = "";
  await keep([...command, false], (reason, status) => (status === CONFLICT ? (conflict = reason) : notify(reason)));
  if (conflict && (await ask(`${sentence(conflict)}. Replace it?`, "Replace")) !== null) await keep([...command, true]);
}

function save() {
  if (nameField.value.trim()) return replacing(["set-save", nameField.value]);
  nameField.focus();
  return notify("Give the set a name first.");
}

nameField.onchange = () => send("set-name", nameField.value);
nameField.onkeydown = (event) => event.key !== "Enter" || event.isComposing || !save();
byId("set-save").onclick = save;
byId("quit").onclick = async () => {
  const isLost = state.set.length && !state.canKeep;
  if (!isLost || (await ask("The set cannot be kept on this computer. Quit and lose it?", "Quit")) !== null) send("quit");
};
for (const id of ["set", "downloads"]) byId(id).addEventListener("open", refresh);
