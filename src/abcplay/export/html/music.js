// A tune as `music.py` describes it. Times are in seconds at full speed, and an offset names a note.

/** @typedef {[start: number, end: number, sound: number, gain: number, pan: number, ...bends: [at: number, cents: number][]]} Note */
/** @typedef {[start: number, end: number, offset: number]} Written */
/** @typedef {[start: number, end: number, offset: number, verse: number]} Sung */
/** @typedef {[start: number, staff: number, offset: number, number: number, turn: number, isEcho: number]} Bar */
/** @typedef {{name: string, notes: Note[]}} Part */
/** @typedef {[start: number, end: number, from: number, to: number]} Rest bars with no notes, between two offsets */
/**
 * @typedef {Part & {isMuted: boolean, volumes: number[], follows: (number | null)[], written: Written[], sung: Sung[][]}} Voice
 * `volumes` and `follows` are by staff. `sung` has the verses in their order, and then each alone.
 */
/** @typedef {{length: number, voices: Voice[], others: Part[], bars: Bar[], rests: Rest[], verses: number[]}} TuneData */
/** @typedef {{mp3: string, release: number[], loop: [start: number, end: number, decay: number]?}} Sound */
/** @typedef {{front: number, behind: number, loudest: number}} Levels in percent */
/** @typedef {{releaseStep: number, levels: Levels, sounds: Sound[], tunes: TuneData[], part: number?, key: string}} MusicData */
/** @typedef {[start: number, end: number]} Span */

const MOMENT = 0.002; // more than times are rounded by

export class Tune {
  /** @param {TuneData} data */
  constructor({ length, voices, others, bars, rests, verses }) {
    this.length = length;
    /** @type {Span} the loop of the whole tune, which leaves out a count-in */
    this.whole = [bars[0][0], length];
    this.voices = voices;
    this.bars = bars;
    this.rests = rests;
    this.verses = verses; // how many each staff has
    this.parts = [...voices, ...others];
    this.written = voices.flatMap((voice) => voice.written).sort((one, other) => one[0] - other[0]);
  }

  /** An index into `bars`. A count-in belongs to the first. @param {number} time */
  barAt(time) {
    let [low, high] = [0, this.bars.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = this.bars[middle][0] <= time ? [middle, high] : [low, middle];
    }
    return low;
  }

  /** @param {number} bar */
  startOf(bar) {
    return this.bars[Math.max(bar, 0)]?.[0] ?? this.length;
  }

  /** In a set, each tune has a staff and offsets of its own. @param {number} time */
  staffAt(time) {
    return this.bars[this.barAt(time)][1];
  }

  /** Each part has a level of its own on each staff. @param {number} part @param {number} staff */
  busOf(part, staff) {
    return part * this.verses.length + staff;
  }

  /** @param {Note} note */
  staffOf([start]) {
    return this.staffAt(start + MOMENT);
  }

  /** @param {number} time */
  sounding(time) {
    return during(this.written, time).map((note) => note[2]);
  }

  /** A syllable is not held through a rest. @param {number} time @param {number} chosen @returns {[number, number][]} */
  sung(time, chosen) {
    const own = chosen <= this.verses[this.staffAt(time)] ? chosen : 0;
    const singing = this.voices.filter((voice) => voice.sung[own].length && during(voice.written, time).length);
    return singing.flatMap((voice) => during(voice.sung[own], time)).map(([, , offset, verse]) => [offset, verse]);
  }

  /** All of one verse, with its refrain. None where the staff lacks it. @param {number} staff @param {number} verse */
  wordsOf(staff, verse) {
    const sung = verse && verse <= this.verses[staff] ? this.voices.flatMap((voice) => voice.sung[verse]) : [];
    return sung.filter(([start]) => this.staffAt(start) === staff);
  }

  /** @param {Written[]} notes @param {number} staff @param {Span} span */
  offsetsOf(notes, staff, [from, to] = [0, Infinity]) {
    return notes.filter(([start]) => from <= start && start < to && this.staffAt(start) === staff).map((note) => note[2]);
  }

  /**
   * When a note is played: inside the loop if it is there, and in this pass if it is in this tune.
   * @param {number} staff @param {number} offset @param {number} now @param {Span?} loop
   */
  momentOf(staff, offset, now, loop) {
    const all = this.#playings(staff, offset).map(([start]) => start);
    const inside = all.filter((time) => loop && loop[0] <= time && time < loop[1]);
    const times = inside.length ? inside : all;
    const turnAt = (/** @type {number} */ time) => this.bars[this.barAt(time)][4];
    const samePass = times.filter((time) => staff === this.staffAt(now) && turnAt(time) === turnAt(now));
    return least(samePass, (time) => Math.abs(time - now)) ?? times.at(0);
  }

  /**
   * The shortest stretch of the playing order that has the bars of both notes.
   * @param {number} staff @param {number[]} offsets @param {number} now @returns {Span | undefined}
   */
  barsBetween(staff, offsets, now) {
    const ends = offsets.map((offset) => this.#playings(staff, offset).map((span) => span.map((time) => this.barAt(time))));
    const [firsts, lasts] = ends.sort((one, other) => one[0]?.[0] - other[0]?.[0]);
    const spans = lasts.flatMap(([, last]) => firsts.filter(([first]) => first <= last).slice(-1).map(([first]) => [first, last]));
    const here = staff === this.staffAt(now) ? this.barAt(now) : 0;
    const bars = least(spans, ([first, last]) => (last - first) * this.bars.length + Math.abs(first - here));
    return bars && [this.startOf(bars[0]), this.startOf(bars[1] + 1)];
  }

  /**
   * A moment in the first bar and in the last, for each time. A grace note stands for the note after it.
   * @param {number} staff @param {number} offset @returns {Span[]}
   */
  #playings(staff, offset) {
    const rests = this.rests.filter(([start, , from, to]) => from <= offset && offset < to && this.staffAt(start) === staff);
    if (rests.length) return rests.map(([start, end]) => [start, end - MOMENT]);
    const notes = this.written.filter(([start]) => this.staffAt(start) === staff);
    const next = least(notes.filter((note) => note[2] >= offset), (note) => note[2]);
    return notes.filter((note) => note[2] === next?.[2]).map(([start]) => [start, start]);
  }
}

/** @template {[number, number, ...unknown[]]} T @param {T[]} spans @param {number} time */
function during(spans, time) {
  return spans.filter((span) => span[0] <= time && time < span[1]);
}

/** @template T @param {T[]} choices @param {(choice: T) => number} cost @returns {T | undefined} */
function least(choices, cost) {
  return choices.reduce((best, each) => (cost(each) < cost(best) ? each : best), choices[0]);
}
