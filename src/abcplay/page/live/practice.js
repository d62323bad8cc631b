// The aids to practice, and the parts. Each control sends its value, and shows the one in force.

import { byId, element, setChoices, setText } from "../../export/html/shared/dom.js";
import { Mixer } from "../../export/html/shared/mixer.js";
import { signed } from "./bar.js";
import { get, hasCaughtUp, send } from "./server.js";

/** @import { Part, Settings, State } from "./server.js" */
/** @typedef {{tabs: string[][], instruments: [number, string][], whistles: string[], speeds: number[], loudest: number}} Menus */

const OTHER_TUNING = "D2,A2,D3,G3,A3,D4";

const select = (/** @type {string} */ id) => byId(id, HTMLSelectElement);
const input = (/** @type {string} */ id) => byId(id, HTMLInputElement);
const switches = /** @type {const} */ (["auto_chords", "count_in", "metronome", "chart"]);
const rampSpeeds = ["ramp-from", "ramp-to", "ramp-step"].map(input);
const mixer = new Mixer(byId("parts"), {
  level: (number, percent) => send("level", number, percent),
  choose: (number) => send("my-part", number),
  extend: addPartControls,
});

/** @type {State} */
let state;
/** @type {Menus?} */
let menus = null;
let isStale = false;

/** @param {State} next @param {Partial<State>} changes */
export function showPractice(next, changes) {
  state = next;
  isStale ||= Boolean(changes.settings || changes.parts);
  if (!isStale || !menus || !hasCaughtUp(state)) return;
  isStale = false;
  showSettings(state.settings, menus);
  showParts(state.parts, menus);
}

/** @param {number} present */
export function timesChoices(present) {
  return numbered([1, 2, 3, 4, 5, 6, 8], present, (times) => ["", "Once", "Twice"][times] ?? `${times} times`);
}

/** The usual values, with the present one where the command line gave another. */
function numbered(
  /** @type {number[]} */ usual,
  /** @type {number} */ present,
  /** @type {(value: number) => string} */ name,
) {
  return [...new Set([...usual, present])].sort((a, b) => a - b).map((value) => [String(value), name(value)]);
}

/** @param {string} id @param {string[][]} choices @param {string | number} value */
function showChoice(id, choices, value) {
  setChoices(select(id), choices);
  select(id).value = String(value);
  select(id)
    .closest("label")
    ?.toggleAttribute("hidden", choices.length < 2);
}

/** @param {Settings} settings @param {Menus} menus */
function showSettings(settings, { tabs, whistles, speeds }) {
  const { echo, verse, verses, times, ramp, tab } = settings;
  for (const name of switches) input(name).checked = settings[name];
  showChoice("tonic", settings.keys, settings.tonic);
  byId("transpose").textContent = signed(settings.transpose);
  showChoice("passage", settings.passages, settings.passage);
  showChoice(
    "echo",
    numbered([0, 1, 2, 4, 8], echo, (bars) => ["Off", "Every bar"][bars] ?? `Every ${bars} bars`),
    echo,
  );
  showChoice(
    "verse",
    numbered(
      Array.from({ length: verses }, (_, n) => n + 1),
      verse,
      (n) => `From verse ${n}`,
    ),
    verse,
  );
  showChoice("zoom", numbered([50, 75, 100, 125, 150, 200, 300], settings.zoom, (size) => `${size}%`), settings.zoom);
  byId("fit-field").hidden = !settings.instrument;
  byId("fit").ariaPressed = String(settings.isFitted);
  setText(byId("fit"), `Fit the key to ${settings.instrument}`);
  setText(byId("fitted"), settings.isFitted && !settings.transpose ? "No key suits it better." : "");
  showChoice("times", timesChoices(times), times);
  input("ramp").checked = ramp.length > 0;
  for (const each of rampSpeeds.slice(0, 2)) [each.min, each.max] = speeds.map(String);
  for (const id of ["auto_chords", "passage", "times"]) showIdle(byId(id), settings.idle[id]);
  byId("ramp-speeds").hidden = !ramp.length;
  ramp.forEach((speed, at) => rampSpeeds[at] === document.activeElement || (rampSpeeds[at].valueAsNumber = speed));

  const [kind, whistle = "D"] = tab.split(":");
  const isTuning = tab.includes(",");
  showChoice("tab", [["", "None"], ...tabs, ["tuning", "Another tuning"]], isTuning ? "tuning" : kind);
  showChoice(
    "whistle",
    [...new Set([...whistles, whistle])].map((key) => [key, key.replace(/(?<=.)b/, "♭").replace("#", "♯")]),
    whistle,
  );
  byId("whistle-field").hidden = kind !== "whistle";
  byId("tuning-field").hidden = !isTuning;
  if (isTuning && input("tuning") !== document.activeElement) input("tuning").value = tab;
}

/** A control that could do nothing says why. @param {Element} control @param {string} [reason] */
function showIdle(control, reason) {
  const [field, id] = [control.closest("label"), `${control.id}-idle`];
  control.toggleAttribute("disabled", Boolean(reason));
  control.setAttribute("aria-describedby", id);
  document.getElementById(id)?.remove();
  if (reason) field?.removeAttribute("hidden");
  if (reason) field?.after(Object.assign(element("p", reason, "hint idle"), { id }));
}

/** @param {HTMLElement} row @param {number} number @param {{name: string, isBacking?: boolean}} part */
function addPartControls(row, number, { name, isBacking }) {
  const buttons = element("span", "", "group");
  for (const word of isBacking ? ["Mute"] : ["Mute", "Solo"]) {
    const onclick = () => send(word.toLowerCase(), number);
    buttons.append(Object.assign(element("button", word), { ariaLabel: `${word} ${name}`, onclick }));
  }
  const instrument = Object.assign(element("select"), { ariaLabel: `Instrument of ${name}` });
  instrument.onchange = () => send("instrument", number, instrument.value ? Number(instrument.value) : null);
  row.append(buttons, instrument, element("p", "This part is silent, for you to play.", "hint idle"));
}

/** @param {Part[]} parts @param {Menus} menus */
function showParts(parts, { instruments: programs, loudest }) {
  const instruments = programs.map(([program, name]) => [String(program), name]);
  mixer.show(parts, loudest).forEach((row, number) => {
    const { muted, solo, program, isLeftOut } = parts[number];
    for (const each of row.querySelectorAll("input, select, button:first-child")) each.toggleAttribute("disabled", isLeftOut);
    row.querySelector(".idle")?.toggleAttribute("hidden", !isLeftOut);
    row.querySelectorAll("button").forEach((button, at) => (button.ariaPressed = String([muted, solo][at])));
    for (const instrument of row.querySelectorAll("select")) {
      setChoices(instrument, [["", "Its own instrument"], ...instruments]);
      instrument.value = String(program ?? "");
    }
  });
}

/** @param {string} name @param {unknown} value */
const setOption = (name, value) => send("option", name, value);

function sendRamp() {
  if (!input("ramp").checked) setOption("ramp", []);
  else if (rampSpeeds.every((each) => each.reportValidity()))
    setOption(
      "ramp",
      rampSpeeds.map((each) => each.valueAsNumber),
    );
}

for (const name of switches) input(name).onchange = () => setOption(name, input(name).checked);
for (const name of ["echo", "verse", "times", "zoom"])
  select(name).onchange = () => setOption(name, Number(select(name).value));
for (const name of ["tonic", "passage"]) select(name).onchange = () => setOption(name, select(name).value);
for (const each of [input("ramp"), ...rampSpeeds]) each.onchange = sendRamp;
select("tab").onchange = () =>
  setOption("tab", select("tab").value === "tuning" ? input("tuning").value || OTHER_TUNING : select("tab").value);
byId("fit").onclick = () => setOption("tonic", byId("fit").ariaPressed === "true" ? "" : "fit");
select("whistle").onchange = () => setOption("tab", `whistle:${select("whistle").value}`);
input("tuning").onchange = () => setOption("tab", input("tuning").value);

// A control that was refused is put back.
addEventListener("answered", () => state && showPractice(state, state));
get("menus").then((answer) => {
  menus = answer;
  if (state) showPractice(state, state);
});
