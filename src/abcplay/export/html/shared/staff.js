// The drawn music. A note is known by its offset in the ABC, which its id carries: n123, n123-2.

import { parseSvg } from "./dom.js";
import { barBox, headBox, nearest, shade } from "./geometry.js";

const FINGER_REACH = 40; // pixels

export class Staff {
  /** @type {Map<number, Element[]>} */ #byOffset = new Map();
  /** @type {Map<string, Element[]>} */ #byClass = new Map();

  /** @param {HTMLElement} box */
  constructor(box) {
    this.box = box;
  }

  /** @param {string} text */
  draw(text) {
    this.box.replaceChildren(...parseSvg(text));
    this.read();
  }

  read() {
    this.#byOffset.clear();
    for (const note of this.box.querySelectorAll("g.note, g.rest, g.mRest, g.multiRest")) {
      const offset = offsetOf(note);
      if (offset !== null) this.#byOffset.set(offset, [...this.notesAt(offset), note]);
    }
  }

  /** @param {number} offset */
  notesAt(offset) {
    return this.#byOffset.get(offset) ?? [];
  }

  /** @param {number[]} offsets @param {[offset: number, verse: number][]} sung */
  light(offsets, sung = []) {
    this.classify("playing", offsets);
    this.#setClass(
      "sung",
      sung.flatMap(([offset, verse]) => {
        const [note] = this.notesAt(offset);
        return (note?.closest("g.chord") ?? note)?.querySelector(`g.verse[data-n="${verse}"]`) ?? [];
      }),
    );
  }

  firstLit() {
    return offsetOf(this.#byClass.get("playing")?.[0]);
  }

  /** The other notes fade. With no offsets, none does. @param {number[]} offsets */
  markPart(offsets) {
    this.box.classList.toggle("has-part", offsets.length > 0);
    this.classify("mine", offsets);
  }

  /** Gives a class to these notes alone. @param {string} name @param {number[]} offsets */
  classify(name, offsets) {
    this.#setClass(
      name,
      offsets.flatMap((offset) => this.notesAt(offset)),
    );
  }

  /** @param {number[]} offsets one in each bar */
  shadeLoop(offsets) {
    this.#shadeLoop([...new Set(offsets.flatMap((offset) => this.barOf(offset) ?? []))]);
  }

  /** While a loop is being chosen, before the player has been told of it. @param {number[]} ends */
  shadeBetween(...ends) {
    const bars = [...this.box.querySelectorAll("g.measure")];
    const places = ends.map((offset) => bars.findIndex((bar) => bar === this.barOf(offset)));
    this.#shadeLoop(bars.slice(Math.min(...places), Math.max(...places) + 1));
  }

  /** The offset of the note or rest that is closest to any other. @param {number} offset */
  closestTo(offset) {
    const distance = (/** @type {number} */ each) => Math.abs(each - offset - 0.25); // a tie goes forward
    return [...this.#byOffset.keys()].reduce(
      (best, each) => (distance(each) < distance(best) ? each : best),
      -Infinity,
    );
  }

  /** The note under the pointer, or else the nearest in the bar there. @param {MouseEvent} event */
  offsetAt(event) {
    const hit = offsetOf(event.target instanceof Element ? event.target.closest("g.note") : null);
    if (hit !== null) return hit;
    const bar = nearest(this.box.querySelectorAll("g.measure"), event, barBox, FINGER_REACH);
    const kinds = bar?.querySelector("g.note") ? "g.note" : "g.rest, g.mRest";
    return offsetOf(nearest(bar?.querySelectorAll(kinds) ?? [], event, headBox));
  }

  /** @param {number} offset */
  barOf(offset) {
    return this.notesAt(offset)[0]?.closest("g.measure");
  }

  /** @param {string} name @param {Element[]} elements @returns whether that changed anything */
  #setClass(name, elements) {
    const before = this.#byClass.get(name) ?? [];
    if (before.length === elements.length && before.every((each, at) => each === elements[at])) return false;
    for (const each of before) each.classList.remove(name);
    for (const each of elements) each.classList.add(name);
    this.#byClass.set(name, elements);
    return true;
  }

  /** @param {Element[]} bars */
  #shadeLoop(bars) {
    if (!this.#setClass("looped", bars)) return;
    for (const rect of this.box.querySelectorAll("rect.loop")) rect.remove();
    for (const bar of bars) shade(bar, "loop");
  }
}

/** @param {Element | null | undefined} note */
function offsetOf(note) {
  const match = /^n(\d+)(?:-|$)/.exec(note?.id ?? "");
  return match ? Number(match[1]) : null;
}
