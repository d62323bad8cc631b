// Asking before something is replaced or lost.

import { byId } from "../../export/html/shared/dom.js";

const dialog = byId("dialog", HTMLDialogElement);
const field = byId("dialog-field", HTMLInputElement);

/**
 * With some text to start from, it asks for a name. The answer is null for no.
 * @param {string} question @param {string} action @param {string} [text] @returns {Promise<string?>}
 */
export function ask(question, action, text) {
  byId("dialog-question").textContent = question;
  byId("dialog-yes").textContent = action;
  Object.assign(field, { hidden: text === undefined, value: text ?? "" });
  dialog.returnValue = "";
  dialog.showModal();
  if (field.hidden) byId("dialog-no").focus();
  else field.select();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue ? field.value : null)));
}

byId("dialog-yes").onclick = () => dialog.close("yes");
byId("dialog-no").onclick = () => dialog.close();
field.onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault(); // or the key would press the button that gets the focus back
  dialog.close("yes");
};
