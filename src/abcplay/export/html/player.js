// The place, the loop and the speed. Notes are handed to the sampler a little before their time.

const AHEAD = 1.5; // seconds, since a browser may wake a hidden page only once a second
const LEAD = 0.06; // from a change to its sound
const TOO_SHORT = 0.05; // for a lap, and for the rest of a note that is joined midway
const TICK = 100; // ms

/** @typedef {{time: number, from: number, to: number, speed: number}} Lap a stretch of the tune, from a time on the clock */

export class Player {
  isPlaying = false;
  /** @type {import("./music.js").Span?} */ loop = null;
  #sampler;
  #speed = 1;
  #place = 0; // while there are no laps
  /** @type {Lap[]} those that are not yet heard out */ #laps = [];
  #handedOver = 0; // how far into the last lap
  #timer = 0;

  /** @param {import("./sampler.js").Sampler} sampler @param {import("./music.js").Tune} tune */
  constructor(sampler, tune) {
    this.#sampler = sampler;
    this.tune = tune;
  }

  /** What is reaching the listener. */
  get position() {
    const { currentTime, outputLatency } = this.#sampler.context;
    return this.#positionAt(currentTime - (outputLatency || 0));
  }

  async play() {
    this.isPlaying = true;
    await Promise.all([this.#sampler.context.resume(), this.#sampler.load(this.tune)]);
    if (this.isPlaying && !this.#laps.length) this.#start(this.#place);
  }

  pause() {
    this.#place = this.position;
    this.isPlaying = false;
    this.#laps = [];
    clearInterval(this.#timer);
    this.#sampler.silence(this.#sampler.context.currentTime);
  }

  /** A place outside a loop of some bars ends that loop. @param {number} position */
  seek(position) {
    const { loop, tune } = this;
    if (loop && loop !== tune.whole && (position < loop[0] || position >= loop[1])) this.loop = null;
    this.#place = position;
    if (this.#laps.length) this.#start(position);
  }

  /** @param {number} speed */
  setSpeed(speed) {
    this.#speed = speed;
    this.#goOn();
  }

  /** @param {import("./music.js").Span?} loop */
  setLoop(loop) {
    this.loop = loop;
    this.#goOn();
  }

  #goOn() {
    if (this.#laps.length) this.#start(this.#positionAt(this.#sampler.context.currentTime + LEAD));
  }

  /** @param {number} time */
  #positionAt(time) {
    const lap = this.#laps.filter((each) => each.time <= time).at(-1) ?? this.#laps[0];
    return lap ? Math.min(lap.from + Math.max(time - lap.time, 0) * lap.speed, lap.to) : this.#place;
  }

  /** @param {number} from */
  #start(from) {
    const time = this.#sampler.context.currentTime + LEAD;
    this.#sampler.silence(time);
    this.#laps = [];
    this.#addLap(time, from);
    clearInterval(this.#timer);
    this.#timer = setInterval(() => this.#handOver(), TICK);
    this.#handOver();
  }

  /** @param {number} time @param {number} from */
  #addLap(time, from) {
    const to = Math.max(this.loop?.[1] ?? this.tune.length, from);
    this.#laps.push({ time, from, to, speed: this.#speed });
    this.#handedOver = -Infinity; // so that the notes which are held at `from` sound too
  }

  #handOver() {
    const now = this.#sampler.context.currentTime;
    while (this.#laps[1]?.time < now - AHEAD) this.#laps.shift();
    const { time, from, to, speed } = this.#laps[this.#laps.length - 1];
    const timeOf = (/** @type {number} */ position) => time + (position - from) / speed;
    const until = Math.min(from + (now + AHEAD - time) * speed, to);
    const first = Math.max(from, from + (now - time) * speed); // after a stall, what is past is dropped
    this.tune.parts.forEach((part, number) => {
      for (const note of part.notes) {
        const [start, end] = note;
        const isDue = this.#handedOver <= start && start < until && (start >= first || Math.min(end, to) > first + TOO_SHORT);
        if (isDue) this.#sampler.play(this.tune.busOf(number, this.tune.staffOf(note)), note, timeOf, [first, to]);
      }
    });
    this.#handedOver = until;
    if (until < to) return;
    if (this.loop) {
      this.#addLap(Math.max(timeOf(to), now, time + TOO_SHORT), this.loop[0]);
      this.#handOver();
    } else if (now > timeOf(to)) {
      clearInterval(this.#timer);
      [this.isPlaying, this.#laps, this.#place] = [false, [], 0];
    }
  }
}
