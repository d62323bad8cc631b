// Playing single notes from their recordings, through Web Audio.

const FADE = 0.004; // seconds, as a time constant

export class Sampler {
  context = new AudioContext({ latencyHint: "playback" });
  #music;
  #limiter = new DynamicsCompressorNode(this.context, { threshold: -3, knee: 2, ratio: 20, attack: 0.002 });
  /** @type {Map<number, AudioBuffer>} */ #buffers = new Map();
  /** @type {GainNode[]} */ #buses = [];
  /** @type {Map<AudioBufferSourceNode, GainNode>} */ #sounding = new Map();

  /** @param {import("./music.js").MusicData} music */
  constructor(music) {
    this.#music = music;
    this.#limiter.connect(this.context.destination);
    // Or an iPhone that is set to silent plays nothing.
    if ("audioSession" in navigator) Object.assign(Object(navigator.audioSession), { type: "playback" });
  }

  /** @param {import("./music.js").Tune} tune */
  async load(tune) {
    const used = new Set(tune.parts.flatMap((part) => part.notes.map((note) => note[2])));
    await Promise.all([...used].filter((number) => !this.#buffers.has(number)).map(async (number) => {
      const bytes = Uint8Array.from(atob(this.#music.sounds[number].mp3), (letter) => letter.charCodeAt(0));
      this.#buffers.set(number, await this.context.decodeAudioData(bytes.buffer));
    }));
  }

  /** @param {number} bus @param {number} gain */
  setGain(bus, gain) {
    this.#node(bus).gain.setTargetAtTime(gain, this.context.currentTime, FADE);
  }

  /**
   * @param {number} bus @param {import("./music.js").Note} note
   * @param {(position: number) => number} timeOf on the context's clock
   * @param {import("./music.js").Span} span a note that starts before it is joined midway
   */
  play(bus, [start, end, number, gain, pan, ...bends], timeOf, [from, to]) {
    const { context } = this;
    const { release, loop } = this.#music.sounds[number];
    const [struck, first, last] = [start, Math.max(start, from), Math.min(end, to)].map(timeOf);
    const source = new AudioBufferSourceNode(context, { buffer: this.#buffers.get(number) });
    const [level, dying] = [new GainNode(context, { gain }), new GainNode(context)];
    let age = first - struck;
    if (loop) {
      const [loopStart, loopEnd, decay] = loop;
      const looped = Math.max(age - loopStart, 0);
      Object.assign(source, { loop: true, loopStart, loopEnd });
      level.gain.value *= Math.exp(-decay * looped);
      if (decay) dying.gain.setTargetAtTime(0, Math.max(struck + loopStart, first), 1 / decay);
      age -= looped - (looped % (loopEnd - loopStart));
    }
    for (const [at, cents] of bends) source.detune.setValueAtTime(cents, Math.max(timeOf(at), 0));
    const ringing = (release.length - 1) * this.#music.releaseStep;
    level.gain.setValueCurveAtTime(release.map((share) => share * level.gain.value), last, ringing);
    const cut = new GainNode(context, { gain: start < from ? 0 : 1 });
    cut.gain.setTargetAtTime(1, first, FADE);
    source.connect(level).connect(dying).connect(cut).connect(new StereoPannerNode(context, { pan })).connect(this.#node(bus));
    source.onended = () => this.#sounding.delete(source);
    source.start(first, age);
    source.stop(last + ringing);
    this.#sounding.set(source, cut);
  }

  /** Ends what is sounding, and drops what is yet to come. @param {number} time */
  silence(time) {
    for (const [source, cut] of this.#sounding) {
      cut.gain.cancelScheduledValues(time).setTargetAtTime(0, time, FADE);
      source.stop(time + 8 * FADE);
    }
    this.#sounding.clear();
  }

  /** @param {number} bus */
  #node(bus) {
    if (!this.#buses[bus]) (this.#buses[bus] = new GainNode(this.context)).connect(this.#limiter);
    return this.#buses[bus];
  }
}
