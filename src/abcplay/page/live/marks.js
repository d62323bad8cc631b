// What the live page draws over a staff: problems, an echo's phrase and cursor, and a learner's marks.

import { svgElement } from "../../export/html/shared/dom.js";
import { barArea, headArea, shade } from "../../export/html/shared/geometry.js";

/** @import { Staff } from "../../export/html/shared/staff.js" */

/** Each verdict has a shape of its own, so that none is told by colour alone. In Verovio's units. */
export const SIGNS = {
  right: "M-110 10L-35 90L110-100",
  wrong: "M-95-95L95 95M95-95L-95 95",
  missed: "M-110 0H110",
  extra: "M-100 0H100M0-100V100",
  early: "M60-100L-60 0L60 100",
  late: "M-60-100L60 0L-60 100",
  unclear: "M-65-55C-65-135 70-135 65-50C62-5 0-10 0 40M0 110V112",
};
const NOTE_ROOM = 130; // before a note's head
const CURSOR_WIDTH = 36;

/** @param {Staff} staff @param {string} selector */
function remove(staff, selector) {
  for (const each of staff.box.querySelectorAll(selector)) each.remove();
}

/** @param {Element} drawing @param {string} words */
function describe(drawing, words) {
  drawing.prepend(Object.assign(svgElement("title"), { textContent: words }));
}

/**
 * Marks the note nearest to an offset, and returns it.
 * @param {Staff} staff @param {number} offset @param {string} words
 */
export function markProblem(staff, offset, words) {
  const [note] = staff.notesAt(staff.closestTo(offset));
  const bar = note?.closest("g.measure");
  if (!bar) return null;
  note.classList.add("problem");
  describe(note, words);
  if (!bar.querySelector("rect.problem")) shade(bar, "problem");
  return note;
}

/**
 * A phrase may start or end in mid-bar.
 * @param {Staff} staff @param {number[]} offsets of all its notes
 */
export function shadePhrase(staff, offsets) {
  remove(staff, "rect.phrase");
  const inside = new Set(offsets.flatMap((offset) => staff.notesAt(offset)));
  for (const bar of new Set(offsets.flatMap((offset) => staff.barOf(offset) ?? []))) {
    const notes = [...bar.querySelectorAll("g.note")];
    const lefts = (/** @type {boolean} */ isInside) =>
      notes.filter((note) => inside.has(note) === isInside).map((note) => headArea(note).x);
    const [area, ours, others] = [barArea(bar), lefts(true), lefts(false)];
    const [first, last] = [Math.min(...ours), Math.max(...ours)];
    const left = others.some((x) => x < first - 4 * NOTE_ROOM) ? first - NOTE_ROOM : area.x;
    const right = Math.min(
      area.x + area.width,
      ...others.filter((x) => x > last + NOTE_ROOM).map((x) => x - NOTE_ROOM),
    );
    shade(bar, "phrase", { ...area, x: left, width: Math.max(right - left, 0) });
  }
}

/** @param {Staff} staff @param {number[]} offsets of the notes that the learner should be playing */
export function moveCursor(staff, offsets) {
  remove(staff, "rect.cursor");
  const notes = offsets.flatMap((offset) => staff.notesAt(offset).slice(0, 1));
  const bar = notes[0]?.closest("g.measure");
  if (!bar) return;
  const latest = Math.max(...notes.filter((note) => bar.contains(note)).map((note) => headArea(note).x));
  shade(bar, "cursor", { ...barArea(bar), x: latest - NOTE_ROOM / 2 - CURSOR_WIDTH, width: CURSOR_WIDTH });
}

/** @param {Staff} staff @param {number[]} offsets */
export function ringAwaited(staff, offsets) {
  remove(staff, "circle.awaited");
  staff.classify("awaited", offsets);
  for (const [note] of offsets.map((offset) => staff.notesAt(offset)).filter((notes) => notes.length)) {
    const { x, y, width, height } = headArea(note);
    note.append(svgElement("circle", { cx: x + width / 2, cy: y + height / 2, r: width, class: "awaited" }));
  }
}

/**
 * A sign over each note's staff. An extra note's stands after the note before it.
 * @param {Staff} staff @param {[number, string][]} marks
 */
export function showMarks(staff, marks) {
  const wanted = new Set(marks.map(String));
  for (const sign of staff.box.querySelectorAll("path.mark")) {
    if (!wanted.delete(sign.getAttribute("data-mark") ?? "")) sign.remove();
  }
  for (const [verdict, d] of Object.entries(SIGNS)) {
    const offsets = marks.filter((mark) => mark[1] === verdict).map(([offset]) => offset);
    if (verdict !== "extra") staff.classify(verdict, offsets);
    for (const offset of offsets.filter((each) => wanted.delete(`${each},${verdict}`))) {
      const [note] = staff.notesAt(offset);
      const lines = note?.closest("g.staff");
      const top = lines?.querySelector("path");
      if (!top) continue;
      const head = headArea(note);
      const [x, y] = [head.x + head.width * (verdict === "extra" ? 1.7 : 0.3), Math.min(top.getBBox().y, head.y) - 250];
      const sign = svgElement("path", {
        d,
        class: `mark ${verdict}`,
        transform: `translate(${x} ${y})`,
        "data-mark": `${offset},${verdict}`,
      });
      describe(sign, verdict);
      lines?.append(sign);
    }
  }
}
