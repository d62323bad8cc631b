// Where things are in Verovio's drawing.

import { svgElement } from "./dom.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

const SHADE_MARGIN = 270; // a space and a half, in Verovio's units

/**
 * A bar's own box would take in the ties and words that reach into the next.
 * @param {Element} bar
 */
function staffLines(bar) {
  const lines = [...bar.querySelectorAll(":scope > g.staff > path")];
  return /** @type {SVGGraphicsElement[]} */ (lines.length ? lines : [bar]);
}

/** @param {DOMRect[]} boxes @returns {Box} */
function union(boxes) {
  return {
    left: Math.min(...boxes.map((box) => box.x)),
    top: Math.min(...boxes.map((box) => box.y)),
    right: Math.max(...boxes.map((box) => box.x + box.width)),
    bottom: Math.max(...boxes.map((box) => box.y + box.height)),
  };
}

/** @param {Element} bar */
export const barBox = (bar) => union(staffLines(bar).map((line) => line.getBoundingClientRect()));

/** @param {Element} note */
const headOf = (note) => note.querySelector("g.notehead") ?? note;

/** @param {Element} note */
export const headBox = (note) => headOf(note).getBoundingClientRect();

/** @param {Iterable<Element>} elements @param {MouseEvent} to @param {(each: Element) => Box} boxOf */
export function nearest(elements, { clientX: x, clientY: y }, boxOf, reach = Infinity) {
  let found = null;
  for (const each of elements) {
    const { left, right, top, bottom } = boxOf(each);
    const distance = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    if (distance < reach) [found, reach] = [each, distance];
  }
  return found;
}

/** A bar's staves with a margin above and below, in the drawing's units. @param {Element} bar */
export function barArea(bar) {
  const { left, top, right, bottom } = union(staffLines(bar).map((line) => line.getBBox()));
  return { x: left, y: top - SHADE_MARGIN, width: right - left, height: bottom - top + 2 * SHADE_MARGIN };
}

/** A note's head, in the drawing's units. @param {Element} note */
export const headArea = (note) => /** @type {SVGGraphicsElement} */ (headOf(note)).getBBox();

/** @param {Element} bar @param {string} kind */
export function shade(bar, kind, area = barArea(bar)) {
  bar.prepend(svgElement("rect", { ...area, class: `shade ${kind}` }));
}
