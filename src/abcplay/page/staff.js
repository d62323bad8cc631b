// The drawn music. A note is known by its offset in the ABC, which its id carries: n123, n123-2.

const SVG = "http://www.w3.org/2000/svg";
const HANDS_OFF = 3000; // ms for which the page does not scroll after the user has

export class Staff {
  #box;
  #byOffset = new Map();
  #lit = new Map(); // class name -> elements
  #shaded = "";
  #inView = [];
  #userScrolledAt = -Infinity;

  constructor(box) {
    this.#box = box;
    for (const name of ["wheel", "touchmove"]) {
      addEventListener(name, () => (this.#userScrolledAt = performance.now()), { passive: true });
    }
  }

  draw(text) {
    const parsed = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    this.#box.replaceChildren(...(parsed instanceof SVGSVGElement ? [parsed] : []));
    this.#byOffset = new Map();
    this.#shaded = "";
    for (const element of this.#box.querySelectorAll("g.note, g.rest, g.mRest, g.multiRest")) {
      const offset = offsetOf(element);
      if (offset !== null) this.#byOffset.set(offset, [...this.#at(offset), element]);
    }
  }

  light(offsets, sung) {
    this.#setClass("playing", offsets.flatMap((offset) => this.#at(offset)));
    const verses = sung.map(([offset, verse]) => {
      const note = this.#at(offset)[0];
      return (note?.closest("g.chord") ?? note)?.querySelector(`g.verse[data-n="${verse}"]`);
    });
    this.#setClass("sung", verses.filter(Boolean));
  }

  shadeLoop(offsets) {
    this.#shadeLoop(offsets.map((offset) => this.#at(offset)[0]?.closest("g.measure")));
  }

  // While a drag goes on, before the player has been told of it.
  shadeBetween(one, other) {
    const bars = [...this.#box.querySelectorAll("g.measure")];
    const ends = [one, other].map((offset) => bars.indexOf(this.barOf(offset)));
    this.#shadeLoop(bars.slice(Math.min(...ends), Math.max(...ends) + 1));
  }

  barOf(offset) {
    return this.#at(offset)[0]?.closest("g.measure");
  }

  // Marks the note at or after an offset, and returns it.
  markProblem(offset, words) {
    const offsets = [...this.#byOffset.keys()].sort((a, b) => a - b);
    const next = offsets.findIndex((each) => each >= offset);
    const before = offsets[next < 0 ? offsets.length - 1 : next - 1];
    const isTrailing = next < 0 || offset - before < offsets[next] - offset;
    const note = this.#at(isTrailing ? before : offsets[next])[0];
    if (!note) return null;
    note.classList.add("problem");
    const title = document.createElementNS(SVG, "title");
    title.textContent = words;
    note.prepend(title);
    const bar = note.closest("g.measure");
    if (!bar.querySelector("rect.problem")) shade(bar, "problem");
    return note;
  }

  // The note under the pointer, or else the nearest in the bar there, so that a finger can hit it.
  offsetAt({ clientX: x, clientY: y, target }) {
    const hit = target.closest?.("g.note");
    if (hit && offsetOf(hit) !== null) return offsetOf(hit);
    const bar = nearest(this.#box.querySelectorAll("g.measure"), x, y, 40, linesOf);
    const notes = bar?.querySelectorAll("g.note") ?? [];
    const found = nearest(notes.length ? notes : bar?.querySelectorAll("g.rest, g.mRest") ?? [], x, y, Infinity, headOf);
    return found ? offsetOf(found) : null;
  }

  // Keeps the sounding line in view, and the one that comes next if there is room for both.
  scrollTo(offset, ahead, top) {
    const systems = [offset, ahead].map((each) => this.#at(each)[0]?.closest("g.system"));
    if (!systems[0] || systems.every((system, index) => system === this.#inView[index])) return;
    if (performance.now() < this.#userScrolledAt + HANDS_OFF) return;
    this.#inView = systems;
    const [now, next] = systems.map((system) => (system ?? systems[0]).getBoundingClientRect());
    const room = innerHeight - top;
    let [from, to] = [Math.min(now.top, next.top), Math.max(now.bottom, next.bottom)];
    if (to - from > room) [from, to] = [now.top, now.bottom];
    if (from >= top && to <= innerHeight) return;
    const margin = Math.max(Math.min((room - (to - from)) / 2, 40), 0);
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    scrollBy({ top: from - top - margin, behavior: isCalm ? "auto" : "smooth" });
  }

  #at(offset) {
    return this.#byOffset.get(offset) ?? [];
  }

  #setClass(name, elements) {
    for (const element of this.#lit.get(name) ?? []) {
      if (!elements.includes(element)) element.classList.remove(name);
    }
    for (const element of elements) element.classList.add(name);
    this.#lit.set(name, elements);
  }

  #shadeLoop(found) {
    const bars = [...new Set(found.filter(Boolean))];
    const ids = bars.map((bar) => bar.id).join();
    if (ids === this.#shaded) return;
    this.#shaded = ids;
    for (const rect of this.#box.querySelectorAll("rect.loop")) rect.remove();
    for (const bar of bars) shade(bar, "loop");
    this.#setClass("looped", bars);
  }
}

function offsetOf(element) {
  const match = /^n(\d+)(?:-|$)/.exec(element.id);
  return match ? Number(match[1]) : null;
}

function staffLines(bar) {
  return [...bar.querySelectorAll(":scope > g.staff > path")];
}

function union(boxes) {
  return {
    left: Math.min(...boxes.map((box) => box.x)),
    top: Math.min(...boxes.map((box) => box.y)),
    right: Math.max(...boxes.map((box) => box.x + box.width)),
    bottom: Math.max(...boxes.map((box) => box.y + box.height)),
  };
}

// A bar's own box would take in the ties and words that reach into the next.
function linesOf(bar) {
  const lines = staffLines(bar);
  return union((lines.length ? lines : [bar]).map((line) => line.getBoundingClientRect()));
}

function headOf(note) {
  return (note.querySelector("g.notehead") ?? note).getBoundingClientRect();
}

function nearest(elements, x, y, reach, boxOf) {
  let found = null;
  for (const element of elements) {
    const { left, right, top, bottom } = boxOf(element);
    const distance = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    if (distance < reach) [found, reach] = [element, distance];
  }
  return found;
}

function shade(bar, kind) {
  const lines = staffLines(bar);
  const { left, top, right, bottom } = union((lines.length ? lines : [bar]).map((line) => line.getBBox()));
  const margin = 270; // a space and a half, in Verovio's units
  const rect = document.createElementNS(SVG, "rect");
  const box = { x: left, y: top - margin, width: right - left, height: bottom - top + 2 * margin };
  for (const [name, value] of Object.entries(box)) rect.setAttribute(name, value);
  rect.classList.add("shade", kind);
  bar.prepend(rect);
}
