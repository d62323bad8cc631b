// The page holds no state of the music. It sends commands, and shows what abcplay then reports.
// Text from a tune goes only into `textContent`.

import { Staff } from "./staff.js";

const KEYS = { " ": "space", ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down", Home: "home" };
const LETTERS = "r-_+=[]lmcnpq123456789";
const MOST_TITLES = 500;
const DRAG = 8; // pixels

const $ = (id) => document.getElementById(id);
const staff = new Staff($("staff"));
const header = document.querySelector("header");

let state = {};
let drawn = ""; // which staff is on the page
let isDrawing = false;
let titles = [];
let sending = Promise.resolve();
let pressed = null; // where the pointer went down
let anchor = null; // the note last clicked, from which a shift-click loops
let paperTimer, noticeTimer;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

async function get(name) {
  return (await fetch(name)).json();
}

// One after another, so that quick keys keep their order.
function send(command) {
  sending = sending.then(() => fetch("command", { method: "POST", body: JSON.stringify(command) })).catch(() => {});
}

// The staff

function wantedStaff() {
  const width = Math.floor($("staff").clientWidth / 20) * 20;
  return `tune=${state.tune}&transpose=${state.transpose}&width=${width}`;
}

async function drawStaff() {
  if (isDrawing || state.tune === undefined) return;
  isDrawing = true;
  try {
    while (drawn !== wantedStaff()) {
      const wanted = wantedStaff();
      const answer = await get(`staff?${wanted}`);
      if (wanted !== wantedStaff()) continue;
      drawn = wanted;
      staff.draw(answer.svg);
      $("failure").textContent = answer.failure;
      $("failure").hidden = !answer.failure;
      $("problems").replaceChildren(...answer.problems.map(problemItem));
      followMusic();
      document.body.classList.remove("has-paper");
      clearTimeout(paperTimer);
      paperTimer = setTimeout(loadPaper, 800);
    }
  } catch {
    // abcplay has quit, which the event stream reports.
  } finally {
    isDrawing = false;
  }
}

function problemItem({ offset, severity, line, message, help, excerpt }) {
  const item = element("li", "", severity);
  const note = staff.markProblem(offset, message);
  const place = element("button", `line ${line}`);
  place.disabled = !note;
  place.onclick = () => note.scrollIntoView({ block: "center" });
  const source = element("code", "");
  source.append(excerpt[0], element("mark", excerpt[1]), excerpt[2]);
  item.append(place, `${severity}: ${message} (${help})`, source);
  return item;
}

function followMusic() {
  if (!drawn.startsWith(`tune=${state.tune}&`)) return; // the offsets are another tune's
  const playing = state.playing ?? [];
  staff.light(playing, state.sung ?? []);
  if (!pressed?.isDrag) staff.shadeLoop(state.loopBars ?? []);
  if (!pressed) staff.scrollTo(playing[0], state.ahead?.[0], Math.max(header.getBoundingClientRect().bottom, 0));
}

// Printing cannot wait for a request, so the pages are fetched beforehand.
async function loadPaper() {
  const wanted = drawn;
  try {
    const images = Array.from({ length: await get("pages") }, (_, number) =>
      Object.assign(new Image(), { src: `page?number=${number}&${wanted}`, alt: "" }),
    );
    await Promise.all(images.map((image) => image.decode()));
    if (wanted !== drawn) return;
    $("paper").replaceChildren(...images);
    document.body.classList.toggle("has-paper", images.length > 0);
  } catch {
    // The staff on the screen is printed instead.
  }
}

// The controls and the list of tunes

function showControls(before) {
  document.title = state.title || "Untitled";
  $("staff").ariaLabel = `${document.title}, on a staff`;
  $("pause").textContent = state.paused || state.ended ? "Play" : "Pause";
  $("speed").value = `${state.speed ?? 100}%`;
  $("transpose").value = `${state.transpose > 0 ? "+" : ""}${state.transpose}`;
  $("loop").ariaPressed = Boolean(state.looping);
  $("metronome").ariaPressed = Boolean(state.metronome);
  $("previous").hidden = $("next").hidden = $("book").hidden = state.count < 2;
  $("output").textContent = state.output ? `Playing on ${state.output}` : "";
  $("place").textContent = place();
  $("turn").textContent = (!state.ended && state.turn) || "";
  $("turn").className = state.turn === "your turn" ? "yours" : "";
  showMutes();
  if (before.notice && state.notice[0] !== before.notice[0]) {
    $("notice").textContent = state.notice[1];
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => ($("notice").textContent = ""), 4000);
  }
}

function place() {
  if (!state.voices) return "This tune cannot be played.";
  if (state.ended) return "The end. Click a note to play from there.";
  return state.bar === null ? "Count-in" : `Bar ${state.bar}, pass ${state.pass}`;
}

function showMutes() {
  const parts = (state.voices ?? []).map(({ name, muted }, number, all) => ({
    name: all.length === 1 && name === "1" ? "Tune" : name === String(number + 1) ? `Voice ${name}` : name,
    muted,
    command: { name: "mute", first: number },
  }));
  if (typeof state.backing === "boolean") {
    parts.push({ name: "Backing", muted: !state.backing, command: { name: "key", key: "c" } });
  }
  const names = JSON.stringify(parts.map((part) => part.name));
  if ($("mutes").dataset.names !== names) { // else the buttons stay, and keep the focus
    $("mutes").dataset.names = names;
    const buttons = parts.map(({ name, command }) =>
      Object.assign(element("button", name), { ariaLabel: `Mute ${name}`, onclick: () => send(command) }),
    );
    $("mutes").replaceChildren(...(buttons.length ? [element("span", "Mute"), ...buttons] : []));
  }
  $("mutes").querySelectorAll("button").forEach((button, number) => (button.ariaPressed = parts[number].muted));
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function listTunes() {
  const hadFocus = $("tunes").contains(document.activeElement);
  const wanted = folded($("filter").value);
  const rows = titles.filter((row) => row.folded.includes(wanted));
  const first = wanted ? 0 : Math.max(Math.min(state.index - MOST_TITLES / 2, rows.length - MOST_TITLES), 0);
  const items = rows.slice(first, first + MOST_TITLES).map(({ text, index }) => {
    const button = element("button", text);
    button.ariaCurrent = index === state.index;
    button.onclick = () => send({ name: "tune", first: index });
    const item = element("li", "");
    item.append(button);
    return item;
  });
  if (rows.length > items.length) items.push(element("li", `and ${rows.length - items.length} more; type to find them`));
  $("tunes").replaceChildren(...items);
  const current = $("tunes").querySelector('[aria-current="true"]');
  if (current) $("tunes").scrollTop = current.offsetTop - $("tunes").clientHeight / 2;
  if (hadFocus) current?.focus({ preventScroll: true });
}

async function loadTitles() {
  titles = (await get("titles")).map(([number, title], index) => {
    const text = `${number ?? index + 1}. ${title || "Untitled"}`;
    return { text, index, folded: folded(text) };
  });
  listTunes();
}

// Input

// A click acts as the button goes down, since waiting for its release would be heard as a delay.
// A finger may be starting to scroll, so it does wait.
$("staff").addEventListener("pointerdown", (event) => {
  const offset = event.button ? null : staff.offsetAt(event);
  if (offset === null) return;
  if (event.shiftKey) return send({ name: "loop", first: anchor ?? state.playing?.[0] ?? offset, last: offset });
  anchor = offset;
  pressed = { offset, last: offset, x: event.clientX, y: event.clientY, isDrag: false };
  if (event.pointerType !== "touch") send({ name: "play", first: offset });
});

addEventListener("pointermove", (event) => {
  if (!pressed) return;
  pressed.last = staff.offsetAt(event) ?? pressed.last;
  const distance = Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y);
  pressed.isDrag ||= distance > DRAG && pressed.last !== pressed.offset;
  if (pressed.isDrag) staff.shadeBetween(pressed.offset, pressed.last);
});

addEventListener("pointerup", (event) => {
  if (pressed?.isDrag) send({ name: "loop", first: pressed.offset, last: pressed.last });
  else if (pressed && event.pointerType === "touch") send({ name: "play", first: pressed.offset });
  pressed = null;
});
addEventListener("pointercancel", () => (pressed = null));

addEventListener("keydown", (event) => {
  const key = KEYS[event.key] ?? [...LETTERS].find((letter) => letter === event.key.toLowerCase());
  const isOwnKey = event.target.matches("input") || (key === "space" && event.target.matches("button, summary"));
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (!key || isOwnKey || isShortcut) return;
  event.preventDefault();
  send({ name: "key", key });
});

addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.key) send({ name: "key", key: button.dataset.key });
  if (event.detail) button?.blur(); // after the mouse, space is still for pausing
});

$("print").onclick = () => loadPaper().then(() => print());
$("filter").oninput = listTunes;
$("book").open = innerWidth > 760;
new ResizeObserver(drawStaff).observe($("staff"));
new ResizeObserver(() => document.body.style.setProperty("--header", `${header.offsetHeight}px`)).observe(header);

const events = new EventSource("events");

events.onmessage = ({ data }) => {
  const before = state;
  state = JSON.parse(data);
  showControls(before);
  if (state.tune !== before.tune) anchor = null;
  if (state.count > 1 && state.book !== before.book) loadTitles();
  else if (state.index !== before.index) listTunes();
  followMusic();
  if (state.tune !== before.tune || state.transpose !== before.transpose) drawStaff();
  $("controls").inert = false;
};

events.onerror = () => {
  staff.light([], []);
  $("place").textContent = "abcplay has stopped. The staff can still be read and printed.";
  $("controls").inert = true;
};
