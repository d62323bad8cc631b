// The staves of one tune or set: lighting, shading and marking them, and what a tap on them means.

import { listenForGestures } from "./shared/gestures.js";
import { Scroller } from "./shared/scrolling.js";
import { Staff } from "./shared/staff.js";

const LOOK_AHEAD = 2; // seconds of music that are kept in view

const phone = matchMedia("screen and (max-width: 600px)"); // as in page.css
const scroller = new Scroller();

export class Sheet {
  #tune;
  #staves;
  /** @type {import("./music.js").Span?} */ #loop = null;
  /** @type {(import("./music.js").Voice | undefined)[]} for each staff */ #mine = [];
  #verse = 0; // or all in their order

  /**
   * @param {HTMLElement} section @param {import("./music.js").Tune} tune
   * @param {{play(staff: number, offset: number): void, loop(staff: number, offsets: number[]): void, hold(isHeld: boolean): void}} actions
   */
  constructor(section, tune, actions) {
    this.#tune = tune;
    this.#staves = [...section.querySelectorAll("div")].map((box, number) => {
      const staff = new Staff(box);
      const gesture = listenForGestures(staff, {
        play: (offset) => actions.play(number, offset),
        loop: (...offsets) => actions.loop(number, offsets),
        hold: actions.hold,
      });
      return { staff, gesture, drawings: [...box.children] };
    });
    phone.addEventListener("change", () => this.#fit());
    this.#fit();
  }

  /** @param {number?} time */
  light(time) {
    this.#staves.forEach(({ staff }, number) => {
      if (time === null || number !== this.#tune.staffAt(time)) staff.light([]);
      else staff.light(this.#tune.sounding(time), this.#tune.sung(time, this.#verse));
    });
  }

  /** To the music, wherever the user has scrolled. */
  comeBack() {
    scroller.comeBack();
  }

  /** @param {number} time @param {number} top of what nothing covers */
  follow(time, top) {
    const { staff, gesture } = this.#staves[this.#tune.staffAt(time)];
    const [from, to] = this.#loop ?? [0, Infinity];
    const ahead = time + LOOK_AHEAD < to ? time + LOOK_AHEAD : from;
    const { bars } = this.#tune;
    const [now, next] = [time, ahead].map((each) => this.#tune.sounding(each)[0] ?? staff.closestTo(bars[this.#tune.barAt(each)][2]));
    const isSameStaff = this.#tune.staffAt(ahead) === this.#tune.staffAt(time);
    if (!gesture.pressed && !gesture.isChoosing) scroller.follow(staff, now, isSameStaff ? next : now, top);
  }

  /** The whole tune is not shaded. @param {import("./music.js").Span?} loop */
  shadeLoop(loop) {
    const tune = this.#tune;
    this.#loop = loop;
    /** @type {import("./music.js").Span} */ const span = loop && loop !== tune.whole ? loop : [0, 0];
    const bars = tune.bars.filter(([start]) => span[0] <= start && start < span[1]);
    this.#staves.forEach(({ staff, gesture }, number) => {
      if (gesture.isChoosing) return;
      const rests = bars.filter((bar) => bar[1] === number).map((bar) => staff.closestTo(bar[2]));
      staff.shadeLoop([...tune.offsetsOf(tune.written, number, span), ...rests]);
    });
  }

  /** @param {(import("./music.js").Voice | undefined)[]} mine for each staff */
  markPart(mine) {
    this.#mine = mine;
    this.#staves.forEach(({ staff }, number) => staff.markPart(this.#tune.offsetsOf(mine[number]?.written ?? [], number)));
  }

  /** The other verses fade. @param {number} verse from 1, or 0 for all in their order */
  chooseVerse(verse) {
    this.#verse = verse;
    this.#staves.forEach(({ staff }, number) => {
      const words = this.#tune.wordsOf(number, verse).flatMap(([, , offset, line]) => {
        const [note] = staff.notesAt(offset);
        return (note?.closest("g.chord") ?? note)?.querySelector(`g.verse[data-n="${line}"]`) ?? [];
      });
      const own = new Set(words);
      for (const each of staff.box.querySelectorAll("g.verse")) each.classList.toggle("other", own.size > 0 && !own.has(each));
    });
  }

  // Only the drawing that is seen stays in the document, as both have the same ids.
  #fit() {
    for (const { staff, drawings } of this.#staves) {
      staff.box.replaceChildren(drawings[phone.matches ? drawings.length - 1 : 0]);
      staff.read();
    }
    this.shadeLoop(this.#loop);
    this.markPart(this.#mine);
    this.chooseVerse(this.#verse);
    scroller.comeBack();
  }
}
