// The page in a file: its controls, joined to the player and the staves.

import { byId, setChoices, setText } from "./shared/dom.js";
import { addIcons, setIcon } from "./shared/icons.js";
import { recall, remember } from "./memory.js";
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
const verses = byId("verse", HTMLSelectElement);
const sampler = new Sampler(music);
const tunes = music.tunes.map((data) => new Tune(data));
const sheets = tunes.map((tune, number) => new Sheet(sections[number], tune, { play: playNote, loop: loopBars, hold }));
let [player, sheet] = [new Player(sampler, tunes[0]), sheets[0]];
let frame = 0;

const parts = new Parts(byId("parts"), music.levels, {
  setGain: (bus, gain) => sampler.setGain(bus, gain),
  mark: (mine) => sheet.markPart(mine),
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
  const count = Math.max(...player.tune.verses);
  const numbers = Array.from({ length: count > 1 ? count : 0 }, (_, each) => String(each + 1));
  setChoices(verses, [["0", "All"], ...numbers.map((each) => [each, each])]);
  byId("words").hidden = !numbers.length;
  chooseVerse(0);
  showSpeed();
  notify("");
  scrollTo(0, 0);
  if (wasPlaying) play();
  showChange();
}

/** @param {number} verse */
function chooseVerse(verse) {
  verses.selectedIndex = verses.options[verse] ? verse : 0;
  sheet.chooseVerse(verses.selectedIndex);
}

function play() {
  notify("");
  sheet.comeBack();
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

/** @param {boolean} isHeld */
function hold(isHeld) {
  notify(isHeld ? "Now tap the last bar of the loop." : "");
  showChange();
}

/** @param {number | undefined} position */
function playFrom(position) {
  if (position === undefined) notify("That is outside what is played.");
  else {
    player.seek(position);
    play();
  }
  showChange();
}

/** @param {number} bars */
function step(bars) {
  const { tune } = player;
  goTo(tune.startOf(Math.min(tune.barAt(player.position) + bars, tune.bars.length - 1)));
}

/** @param {number} position */
function goTo(position) {
  player.seek(position);
  sheet.comeBack();
  follow();
}

function follow() {
  sheet.follow(player.position, bar.getBoundingClientRect().bottom);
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
  if (hasBegun) follow();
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
  restart: () => goTo(player.loop && player.loop !== player.tune.whole ? player.loop[0] : 0),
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
  byId(id).onclick = () => {
    act();
    showChange();
  };
}

// A button or a slider that the mouse has used lets go of the keys.
for (const name of /** @type {const} */ (["pointerup", "click"])) {
  addEventListener(name, (event) => {
    const control = document.activeElement;
    const isByKey = name === "click" && !event.detail;
    if (!isByKey && control instanceof HTMLElement && control.matches("button, input")) control.blur();
  });
}

// A list keeps the focus after the mouse has used it, so it has only the keys that go up and down in it.
addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isOwn = target instanceof Element && ((key === " " && target.matches("button")) || (key.startsWith("Arrow") && target.matches("input")));
  if (isOwn || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  if (target instanceof HTMLSelectElement) target.blur(); // Firefox would act on it even so
  KEYS[key]();
  showChange();
});

// A phone call takes the sound away and stops the clock.
sampler.context.addEventListener("statechange", () => {
  if (String(sampler.context.state) !== "interrupted" || !player.isPlaying) return;
  player.pause();
  notify("The sound was interrupted. Press Play to go on.");
  showChange();
});

function choices() {
  const levels = [...parts.levels];
  return { tune: chooser.selectedIndex, speed: speed.valueAsNumber, verse: verses.selectedIndex, part: parts.chosen, levels };
}

addIcons();
byId("words").before(...byId("parts").querySelectorAll("label.field")); // "my part" is never folded away
speed.oninput = showSpeed;
verses.onchange = () => {
  chooseVerse(verses.selectedIndex);
  showChange();
};
chooser.onchange = () => openTune(chooser.selectedIndex);
setChoices(chooser, sections.map((section, number) => [String(number), section.getAttribute("aria-label") ?? ""]));
new ResizeObserver(() => document.body.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);
document.body.classList.add("playable");
bar.hidden = byId("help").hidden = false;
byId("book").hidden = tunes.length < 2;
unfoldParts(innerWidth >= 900 && tunes.some((tune) => tune.parts.length > 1));

const kept = recall(music.key) ?? { ...choices(), tune: 0, verse: 0, part: tunes[0].voices[music.part ?? -1]?.name ?? null };
[speed.valueAsNumber, parts.chosen, parts.levels] = [kept.speed, kept.part, new Map(kept.levels)];
openTune(kept.tune);
chooseVerse(kept.verse);
for (const name of ["input", "change", "click", "keydown"]) addEventListener(name, () => remember(music.key, choices()));
