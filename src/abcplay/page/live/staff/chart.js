// A drawing that may be a chord chart, where a bar stands for all the notes in its spans of the ABC.

import { nearest } from "../../../export/html/shared/geometry.js";
import { Staff } from "../../../export/html/shared/staff.js";

const REACH = 10; // pixels

export class StaffOrChart extends Staff {
  /** @type {Map<Element, number[][]>} */ #spans = new Map();

  get isChart() {
    return this.#spans.size > 0;
  }

  read() {
    super.read();
    const spansOf = (/** @type {Element} */ bar) =>
      (bar.getAttribute("data-spans") ?? "").split(" ").map((span) => span.split("-").map(Number));
    this.#spans = new Map([...this.box.querySelectorAll("g.measure[data-spans]")].map((bar) => [bar, spansOf(bar)]));
    for (const line of this.box.querySelectorAll("g.chart")) line.classList.add("system");
  }

  /** @param {number} offset */
  notesAt(offset) {
    const bars = [...this.#spans].filter(([, spans]) => spans.some(([start, end]) => start <= offset && offset < end));
    return [...super.notesAt(offset), ...bars.map(([bar]) => bar)];
  }

  /** @param {MouseEvent} event */
  offsetAt(event) {
    if (!this.isChart) return super.offsetAt(event);
    const bar = nearest(this.#spans.keys(), event, (each) => each.getBoundingClientRect(), REACH);
    return (bar && this.#spans.get(bar)?.[0][0]) ?? null;
  }
}
