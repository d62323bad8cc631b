// The page in a file: its controls, joined to the player and the staves.

import { byId, setChoices, setText } from "./shared/dom.js";
import { addIcons, setIcon } from "./shared/icons.js";
import { Tune } from "./music.js";
import { Parts } from "./parts.js";
import { Player } from "./player.js";
import { Sampler } from "./sampler.js";
import { Sheet } from "./sheet.js";

const SPEED_STEP = 5; // percent

/** @type {import("./music.js").MusicData} */
const music = JSON.parse(byId("music").textContent);
const sections = [...document.querySelectorAll("section")];
const [bar, speed, chooser] = [byId("bar"), byId("speed", HTMLInputElement), byId("tunes", HTMLSelectElement)];
const sampler = new Sampler(music);
const tunes = music.tunes.map((data) => new Tune(data));
const sheets = tunes.map((tune, number) => new Sheet(sections[number], tune, { play: playNote, loop: loopBars }));
let [player, sheet] = [new Player(sampler, tunes[0]), sheets[0]];
let frame = 0;

const parts = new Parts(byId("parts"), music.levels, (gains, mine) => {
  gains.forEach((gain, number) => sampler.setGain(number, gain));
  sheet.markPart(mine?.written ?? []);
});

/** @param {number} number */
function openTune(number) {
  if (!tunes[number]) return;
  const wasPlaying = player.isPlaying;
  player.pause();
  sheet.light(null);
  [player, sheet] = [new Player(sampler, tunes[number]), sheets[number]];
  sections.forEach((section, each) => (section.hidden = each !== number));
  chooser.selectedIndex = number;
  byId("previous", HTMLButtonElement).disabled = number === 0;
  byId("next", HTMLButtonElement).disabled = number === tunes.length - 1;
  parts.show(player.tune);
  showSpeed();
  scrollTo(0, 0);
  if (wasPlaying) play();
  showChange();
}

function play() {
  player.play().catch((error) => {
    player.pause();
    notify(`This browser cannot play the sound: ${error}`);
  });
}

/** @param {number} staff @param {number} offset */
function playNote(staff, offset) {
  playFrom(player.tune.momentOf(staff, offset, player.position, player.loop));
}

/** @param {number} staff @param {number[]} offsets */
function loopBars(staff, offsets) {
  const loop = player.tune.barsBetween(staff, offsets, player.position);
  if (loop) player.loop = loop;
  playFrom(loop?.[0]);
}

/** @param {number | undefined} position */
function playFrom(position) {
  notify(position === undefined ? "That is outside what is played." : "");
  if (position !== undefined) {
    player.seek(position);
    play();
  }
  showChange();
}

/** @param {number} bars */
function step(bars) {
  const { tune } = player;
  player.seek(tune.startOf(Math.min(tune.barAt(player.position) + bars, tune.bars.length - 1)));
}

function showSpeed() {
  setText(byId("percent"), `${speed.value}%`);
  player.setSpeed(speed.valueAsNumber / 100);
}

/** @param {string} words */
function notify(words) {
  setText(byId("notice"), words);
  byId("notice").hidden = !words;
}

function showChange() {
  byId("loop").ariaPressed = String(Boolean(player.loop));
  sheet.shadeLoop(player.loop);
  showPlace();
}

function showPlace() {
  const { tune, position, isPlaying } = player;
  const [start, , , number, turn, isEcho] = tune.bars[tune.barAt(position)];
  const hasBegun = isPlaying || position > 0;
  const place = position < start ? "Count-in" : isEcho ? "Your turn" : `Bar ${number}${turn ? `, pass ${turn + 1}` : ""}`;
  setText(byId("place"), hasBegun ? place : "");
  setText(byId("play-word"), isPlaying ? "Pause" : "Play");
  setIcon(byId("play"), isPlaying ? "pause" : "play");
  sheet.light(hasBegun ? position : null);
  if (hasBegun) sheet.follow(position, Math.max(bar.getBoundingClientRect().bottom, 0));
  cancelAnimationFrame(frame);
  if (isPlaying) frame = requestAnimationFrame(showPlace);
}

/** @param {boolean} isOpen */
function unfoldParts(isOpen) {
  byId("parts").hidden = !isOpen;
  byId("mix").ariaExpanded = String(isOpen);
}

/** @param {number} percent */
function changeSpeed(percent) {
  speed.valueAsNumber += percent;
  showSpeed();
}

/** @type {Record<string, () => void>} */
const BUTTONS = {
  play: () => (player.isPlaying ? player.pause() : play()),
  restart: () => player.seek(player.loop && player.loop !== player.tune.whole ? player.loop[0] : 0),
  loop: () => player.setLoop(player.loop ? null : player.tune.whole),
  previous: () => openTune(chooser.selectedIndex - 1),
  next: () => openTune(chooser.selectedIndex + 1),
  mix: () => unfoldParts(Boolean(byId("parts").hidden)),
};

/** @type {Record<string, () => void>} */
const KEYS = {
  " ": BUTTONS.play,
  r: BUTTONS.restart,
  l: BUTTONS.loop,
  p: BUTTONS.previous,
  n: BUTTONS.next,
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
  "-": () => changeSpeed(-SPEED_STEP),
  "+": () => changeSpeed(SPEED_STEP),
  "=": () => changeSpeed(SPEED_STEP),
};

for (const [id, act] of Object.entries(BUTTONS)) {
  byId(id).onclick = (event) => {
    act();
    showChange();
    if (event.detail) byId(id).blur(); // after the mouse, space is still for pausing
  };
}

addEventListener("keydown", (event) => {
  const owners = event.key === " " ? "button, select" : event.key.startsWith("Arrow") ? "input, select" : "select";
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || (event.target instanceof Element && event.target.matches(owners));
  if (isTaken || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
  showChange();
});

addIcons();
byId("mix").before(...byId("parts").querySelectorAll("label.field")); // "my part" is never folded away
speed.oninput = showSpeed;
chooser.onchange = () => openTune(chooser.selectedIndex);
setChoices(chooser, sections.map((section, number) => [String(number), section.getAttribute("aria-label") ?? ""]));
new ResizeObserver(() => document.body.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);
document.body.classList.add("playable");
bar.hidden = byId("help").hidden = false;
byId("book").hidden = tunes.length < 2;
notify("");
parts.chosen = tunes[0].voices[music.part ?? -1]?.name ?? null;
unfoldParts(innerWidth >= 900 && tunes.some((tune) => tune.parts.length > 1));
openTune(0);
