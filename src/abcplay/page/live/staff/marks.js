// What the live page draws over a staff: problems, an echo's phrase and cursor, and a learner's marks.

import { svgElement } from "../../../export/html/shared/dom.js";
import { barArea, headArea, shade } from "../../../export/html/shared/geometry.js";

/** @import { Staff } from "../../../export/html/shared/staff.js" */

/** Each verdict has a shape of its own, so that none is told by colour alone. In Verovio's units. @type {Record<string, string>} */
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
const SIGN_ROOM = 290;
const SAME_CHORD = 230; // a head's width, by which the notes of a second stand apart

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
 * The signs of a line stand in one row, clear of all that is drawn there. An extra note's is between two.
 * @param {Staff} staff @param {[number, string][]} marks
 */
export function showMarks(staff, marks) {
  for (const verdict of Object.keys(SIGNS).filter((each) => each !== "extra"))
    staff.classify(
      verdict,
      marks.filter((mark) => mark[1] === verdict).map(([offset]) => offset),
    );
  for (const system of staff.box.querySelectorAll("g.system")) {
    const own = marks.filter(([offset]) => system.contains(staff.notesAt(offset)[0]));
    const drawn = system.querySelector("g.marks");
    if ((drawn?.getAttribute("data-marks") ?? "") === String(own)) continue;
    drawn?.remove();
    if (own.length) system.append(rowOfSigns(staff, /** @type {SVGGElement} */ (system), own));
  }
}

/** @param {Staff} staff @param {SVGGElement} system @param {[number, string][]} marks */
function rowOfSigns(staff, system, marks) {
  const middle = (/** @type {Element} */ note) => headArea(note).x + headArea(note).width / 2;
  const notes = [...system.querySelectorAll("g.note")].map(middle).sort((one, other) => one - other);
  const signs = marks
    .map(([offset, verdict]) => {
      const x = middle(staff.notesAt(offset)[0]);
      const next = notes.find((each) => each > x + SAME_CHORD) ?? x + 2 * SIGN_ROOM;
      return { verdict, x: verdict === "extra" ? Math.min((x + next) / 2, x + SIGN_ROOM) : x };
    })
    .sort((one, other) => Number(one.verdict === "right") - Number(other.verdict === "right"))
    // A chord has one sign, which is a slip's if it has any.
    .filter((sign, at, all) => !all.slice(0, at).some((other) => isOfOneChord(sign, other)))
    .sort((one, other) => one.x - other.x);
  const row = svgElement("g", { class: "marks", "data-marks": String(marks) });
  const y = system.getBBox().y - SIGN_ROOM / 2;
  signs.forEach(({ verdict, x }, at) => {
    const room = Math.min(x - (signs[at - 1]?.x ?? -Infinity), (signs[at + 1]?.x ?? Infinity) - x, SIGN_ROOM);
    const transform = `translate(${x} ${y}) scale(${room / SIGN_ROOM})`;
    describe(row.appendChild(svgElement("path", { d: SIGNS[verdict], class: `mark ${verdict}`, transform })), verdict);
  });
  return row;
}

/** @param {{verdict: string, x: number}[]} signs */
const isOfOneChord = (...[one, other]) =>
  (one.verdict === "extra") === (other.verdict === "extra") && Math.abs(one.x - other.x) < SAME_CHORD;
