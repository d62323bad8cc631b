// The buttons at the top, and the line at the foot that says where the music is.

import { byId, setText } from "../../export/html/shared/dom.js";
import { setIcon } from "../../export/html/shared/icons.js";

/** @import { State } from "./server.js" */

/** @param {number} semitones */
export const signed = (semitones) => `${semitones > 0 ? "+" : ""}${semitones}`.replace("-", "−");

/** @param {State} state */
export function showBar(state) {
  const { music, tune, output } = state;
  const isStill = !music || music.paused || music.ended;
  document.title = tune.title || "Untitled";
  setText(byId("title"), document.title);
  setText(byId("pause-word"), isStill ? "Play" : "Pause");
  setIcon(byId("pause"), isStill ? "play" : "pause");
  byId("loop").ariaPressed = String(music?.looping ?? false);
  const [previous, next] = ["previous", "next"].map((id) => byId(id, HTMLButtonElement));
  previous.disabled = tune.index < 1 && !tune.hasSetsBefore;
  next.disabled = tune.index >= tune.count - 1 && !tune.hasSetsAfter;
  previous.hidden = next.hidden = !state.isLibrary && tune.count < 2;
  byId("loop", HTMLButtonElement).disabled = !music;
  if (music) setText(byId("speed"), `${music.speed}%`);
  setText(byId("beats"), music ? `${music.beats} bpm` : "");
  setText(byId("output"), output && `Playing on ${output}`);
  setText(byId("place"), place(state));
  setText(byId("turn"), (!music?.ended && music?.turn) || "");
  byId("turn").className = music?.turn === "your turn" ? "yours" : "";
  setText(byId("aids"), aids(state).join(" · "));
}

/** @param {State} state */
function place({ music, sheets, isHidden }) {
  if (!music) return sheets.length ? "This tune cannot be played." : "";
  if (music.ended) return isHidden ? "Your turn." : "The end. Click a note to play from there.";
  return music.bar === null ? "Count-in" : `Bar ${music.bar}, pass ${music.pass}`;
}

/** What would be a puzzle with the panels folded away. @param {State} state */
function aids({ tune, settings, parts, isDue, isHidden }) {
  const named = (/** @type {"solo" | "muted"} */ how) => {
    const names = parts.filter((part) => part[how]).map((part) => part.name);
    return names.length > 0 && `${names.join(", ")} ${how}`;
  };
  const { transpose, passage, passages, ramp, echo, verse } = settings;
  const [number, count] = [tune.index + 1, tune.count].map((each) => each.toLocaleString("en"));
  return [
    tune.count > 1 && tune.index >= 0 && `Tune ${number} of ${count}${tune.isSet ? " in the set" : isDue ? " that are due" : ""}`,
    transpose && `Transposed ${signed(transpose)}`,
    !isHidden && passages.find(([value]) => value && value === passage)?.[1],
    ramp.length && `Ramp to ${ramp[1]}%`,
    verse > 1 && `From verse ${verse}`,
    echo && "Echo",
    named("solo") || named("muted"),
  ].filter(Boolean);
}

const bar = byId("bar");
new ResizeObserver(() =>
  document.documentElement.style.setProperty("--bar", `${bar.getBoundingClientRect().height}px`),
).observe(bar);
