// "My part" and the levels. They go by a part's name, so they hold from one tune to the next.

import { Mixer } from "./shared/mixer.js";

/** @import { Levels, Tune, Voice } from "./music.js" */

export class Parts {
  /** @type {string?} */ chosen = null;
  /** @type {Map<string, number>} those that the user has set */ levels = new Map();
  /** @type {Tune?} */ #tune = null;
  #mixer;
  #usual;
  #actions;

  /**
   * @param {HTMLElement} box @param {Levels} usual
   * @param {{setGain(bus: number, gain: number): void, mark(mine: (Voice | undefined)[]): void}} actions
   */
  constructor(box, usual, actions) {
    this.#usual = usual;
    this.#actions = actions;
    this.#mixer = new Mixer(box, {
      level: (number, percent) => {
        this.levels.set(this.#names()[number], percent);
        this.show();
      },
      choose: (number) => {
        this.chosen = number === null ? null : this.#names()[number];
        this.levels.clear();
        this.show();
      },
    });
  }

  show(tune = this.#tune) {
    if (!tune) return;
    this.#tune = tune;
    const [names, { voices }] = [this.#names(), tune];
    const mine = voices.length > 1 ? voices[names.indexOf(this.chosen ?? "")] : undefined;
    const levelOf = (/** @type {number} */ number, /** @type {Voice | undefined} */ front) =>
      this.levels.get(names[number]) ?? startingLevel(this.#usual, voices.at(number), front);
    const parts = names.map((name, number) => {
      const voice = voices.at(number);
      return { name, level: levelOf(number, mine), chosen: Boolean(mine) && voice === mine, isBacking: !voice };
    });
    this.#mixer.show(parts, this.#usual.loudest);

    // In some tunes of a set another voice stands in for mine, and in some none does.
    const fronts = tune.verses.map((_, staff) => voices[mine?.follows[staff] ?? -1]);
    fronts.forEach((front, staff) =>
      names.forEach((_, number) => {
        const voice = voices.at(number);
        const level = mine && front && voice === front ? levelOf(voices.indexOf(mine), mine) : levelOf(number, front);
        // With a part in front, the tune's own balance is evened out. As in MIDI, a gain is a volume's square.
        const volume = level / 100 / ((front && voice?.volumes[staff]) || 1);
        this.#actions.setGain(tune.busOf(number, staff), volume ** 2);
      }),
    );
    this.#actions.mark(fronts);
  }

  /** Two voices may have one name. */
  #names() {
    const names = this.#tune?.parts.map((part) => part.name) ?? [];
    return names.map((name, at) => {
      const before = names.slice(0, at).filter((other) => other === name).length;
      return before ? `${name} (${before + 1})` : name;
    });
  }
}

/** @param {Levels} usual @param {Voice} [voice] @param {Voice} [mine] */
function startingLevel({ front, behind }, voice, mine) {
  if (voice?.isMuted && voice !== mine) return 0;
  return !mine ? 100 : voice === mine ? front : behind;
}
