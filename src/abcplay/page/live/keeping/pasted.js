// ABC that is pasted on the page, and a file that is dropped on it or chosen.

import { byId } from "../../../export/html/shared/dom.js";
import { isRoomy, showPanel } from "../panels.js";
import { notify, request } from "../server.js";

const chooser = byId("file", HTMLInputElement);

/** @param {string} name @param {Blob | string} body */
async function open(name, body) {
  const answer = await request(`file?${new URLSearchParams({ name })}`, { method: "POST", body });
  if (answer && !isRoomy()) showPanel("finding", false);
}

/** @param {FileList} files */
async function openFiles([first, ...others]) {
  if (others.length) notify(`One file at a time: this is ${first.name}.`);
  const isReadable = await first.slice(0, 1).arrayBuffer().then(Boolean, () => false);
  if (isReadable) open(first.name, first);
  else notify(`“${first.name}” cannot be read. If it is a folder, drop one of its files.`);
}

// A field keeps what is pasted into it, but a whole tune is not meant for the search box.
addEventListener("paste", (event) => {
  const { clipboardData: data, target } = event;
  const [text, isInField] = [data?.getData("text") ?? "", target instanceof HTMLInputElement];
  if (isInField && !(target === byId("query") && /^\s*K:.*\s+\S/m.test(text))) return;
  event.preventDefault();
  if (data?.files.length && !text) openFiles(data.files);
  else if (/^\s*[KX]:|\||^<\?xml/m.test(text)) open("what was pasted", text);
  else notify("What was pasted is not ABC.");
});

addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  openFiles(event.dataTransfer.files);
});

byId("choose-file").onclick = () => {
  chooser.value = "";
  chooser.click();
};
chooser.onchange = () => chooser.files?.length && openFiles(chooser.files);
