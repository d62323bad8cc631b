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
  /** @type {import("./music.js").Written[]} */ #part = [];

  /**
   * @param {HTMLElement} section @param {import("./music.js").Tune} tune
   * @param {{play(staff: number, offset: number): void, loop(staff: number, offsets: number[]): void}} actions
   */
  constructor(section, tune, actions) {
    this.#tune = tune;
    this.#staves = [...section.querySelectorAll("div")].map((box, number) => {
      const staff = new Staff(box);
      const gesture = listenForGestures(staff, {
        play: (offset) => actions.play(number, offset),
        loop: (...offsets) => actions.loop(number, offsets),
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
      else staff.light(this.#tune.sounding(time), this.#tune.sung(time));
    });
  }

  /** @param {number} time @param {number} top of what nothing covers */
  follow(time, top) {
    const { staff, gesture } = this.#staves[this.#tune.staffAt(time)];
    const [from, to] = this.#loop ?? [0, Infinity];
    const ahead = time + LOOK_AHEAD < to ? time + LOOK_AHEAD : from;
    const [now, next] = [time, ahead].map((each) => this.#tune.sounding(each)[0]);
    const isSameStaff = this.#tune.staffAt(ahead) === this.#tune.staffAt(time);
    if (!gesture.pressed && !gesture.isChoosing) scroller.follow(staff, now, isSameStaff ? next : now, top);
  }

  /** The whole tune is not shaded. @param {import("./music.js").Span?} loop */
  shadeLoop(loop) {
    const tune = this.#tune;
    this.#loop = loop;
    /** @type {import("./music.js").Span} */ const span = loop && loop !== tune.whole ? loop : [0, 0];
    const bars = tune.bars.filter(([start]) => span[0] <= start && start < span[1]);
    this.#staves.forEach(({ staff }, number) => {
      const rests = bars.filter((bar) => bar[1] === number).map((bar) => staff.closestTo(bar[2]));
      staff.shadeLoop([...tune.offsetsOf(tune.written, number, span), ...rests]);
    });
  }

  /** @param {import("./music.js").Written[]} part */
  markPart(part) {
    this.#part = part;
    this.#staves.forEach(({ staff }, number) => staff.markPart(this.#tune.offsetsOf(part, number)));
  }

  // Only the drawing that is seen stays in the document, as both have the same ids.
  #fit() {
    for (const { staff, drawings } of this.#staves) {
      staff.box.replaceChildren(drawings[phone.matches ? drawings.length - 1 : 0]);
      staff.read();
    }
    this.shadeLoop(this.#loop);
    this.markPart(this.#part);
  }
}
