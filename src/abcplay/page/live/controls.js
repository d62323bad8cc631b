// The buttons at the top, and the line under them.

import { byId, element } from "../shared/dom.js";
import { send } from "./server.js";

/** @import { Command, Music, State } from "./server.js" */

let noticeTimer = 0;

/** @param {State} state @param {State} before */
export function showControls({ music, title, speed, transpose, metronome, count, output, notice }, before) {
  document.title = title || "Untitled";
  byId("staff").ariaLabel = `${document.title}, on a staff`;
  byId("pause").textContent = music?.paused || music?.ended ? "Play" : "Pause";
  byId("speed").textContent = `${speed}%`;
  byId("transpose").textContent = `${transpose > 0 ? "+" : ""}${transpose}`;
  byId("loop").ariaPressed = String(music?.looping ?? false);
  byId("metronome").ariaPressed = String(metronome);
  byId("previous").hidden = byId("next").hidden = byId("book").hidden = count < 2;
  byId("output").textContent = output ? `Playing on ${output}` : "";
  byId("place").textContent = place(music);
  byId("turn").textContent = (!music?.ended && music?.turn) || "";
  byId("turn").className = music?.turn === "your turn" ? "yours" : "";
  showMutes(music);
  if (notice[0] === before.notice[0]) return;
  byId("notice").textContent = notice[1];
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), 4000);
}

/** @param {Music?} music */
function place(music) {
  if (!music) return "This tune cannot be played.";
  if (music.ended) return "The end. Click a note to play from there.";
  return music.bar === null ? "Count-in" : `Bar ${music.bar}, pass ${music.pass}`;
}

/** @param {Music?} music */
function showMutes(music) {
  /** @type {{name: string, muted: boolean, command: Command}[]} */
  const parts = (music?.voices ?? []).map(({ name, muted }, number, all) => ({
    name: all.length === 1 && name === "1" ? "Tune" : name === String(number + 1) ? `Voice ${name}` : name,
    muted,
    command: ["mute", number],
  }));
  if (typeof music?.backing === "boolean") parts.push({ name: "Backing", muted: !music.backing, command: ["backing"] });
  const [mutes, names] = [byId("mutes"), JSON.stringify(parts.map((part) => part.name))];
  if (mutes.dataset.names !== names) { // else the buttons stay, and keep the focus
    mutes.dataset.names = names;
    const buttons = parts.map(({ name, command }) =>
      Object.assign(element("button", name), { ariaLabel: `Mute ${name}`, onclick: () => send(...command) }),
    );
    mutes.replaceChildren(...(buttons.length ? [element("span", "Mute"), ...buttons] : []));
  }
  mutes.querySelectorAll("button").forEach((button, number) => (button.ariaPressed = String(parts[number].muted)));
}
