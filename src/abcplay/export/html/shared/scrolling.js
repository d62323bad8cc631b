// Keeps the sounding line in view, and the one that comes next if there is room for both.

const HANDS_OFF = 3000; // ms for which the page does not scroll after the user has
const SCROLLING_KEYS = /^(ArrowUp|ArrowDown|PageUp|PageDown|End)$/;

export class Scroller {
  /** @type {(Element | null)[]} */ #inView = [];
  #userScrolledAt = -Infinity;

  constructor() {
    const handsOff = (/** @type {Event} */ event) => {
      if (event instanceof KeyboardEvent && (event.shiftKey || !SCROLLING_KEYS.test(event.key))) return;
      if (event.target instanceof Element && event.target.closest(".panel")) return;
      this.#userScrolledAt = performance.now();
    };
    for (const name of ["wheel", "touchmove", "keydown"]) addEventListener(name, handsOff, { passive: true });
  }

  /** For another tune. */
  startAgain() {
    this.comeBack();
    scrollTo(0, 0);
  }

  /** The next `follow` brings the music into view, wherever the user has scrolled. */
  comeBack() {
    this.#userScrolledAt = -Infinity;
    this.#inView = [];
  }

  /**
   * @param {import("./staff.js").Staff} staff @param {number} offset @param {number} ahead
   * @param {number} top @param {number} bottom of what nothing covers, in pixels down the window
   */
  follow(staff, offset, ahead, top, bottom = innerHeight) {
    const systems = [offset, ahead].map((each) => staff.notesAt(each)[0]?.closest("g.system"));
    const [sounding] = systems;
    if (!sounding || systems.every((system, index) => system === this.#inView[index])) return;
    if (performance.now() < this.#userScrolledAt + HANDS_OFF) return;
    this.#inView = systems;
    const [now, next] = systems.map((system) => (system ?? sounding).getBoundingClientRect());
    const room = bottom - top;
    let [from, to] = [Math.min(now.top, next.top), Math.max(now.bottom, next.bottom)];
    if (to - from > room) [from, to] = [now.top, now.bottom];
    if (from >= top && to <= bottom) return;
    const margin = Math.max(Math.min((room - (to - from)) / 2, 40), 0);
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    scrollBy({ top: from - top - margin, behavior: isCalm ? "auto" : "smooth" });
  }
}
