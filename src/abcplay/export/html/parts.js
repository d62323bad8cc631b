// "My part" and the levels. They go by a part's name, so they hold from one tune to the next.

import { Mixer } from "./shared/mixer.js";

/** @import { Levels, Voice } from "./music.js" */

export class Parts {
  /** @type {string?} */ chosen = null;
  /** @type {Map<string, number>} those that the user has set */ #levels = new Map();
  /** @type {import("./music.js").Tune?} */ #tune = null;
  #mixer;
  #usual;
  #changed;

  /** @param {HTMLElement} box @param {Levels} usual @param {(gains: number[], mine?: Voice) => void} changed */
  constructor(box, usual, changed) {
    this.#usual = usual;
    this.#changed = changed;
    this.#mixer = new Mixer(box, {
      level: (number, percent) => {
        this.#levels.set(this.#names()[number], percent);
        this.show();
      },
      choose: (number) => {
        this.chosen = number === null ? null : this.#names()[number];
        this.#levels.clear();
        this.show();
      },
    });
  }

  show(tune = this.#tune) {
    this.#tune = tune;
    const [names, voices] = [this.#names(), tune?.voices ?? []];
    const mine = voices.length > 1 ? voices[names.indexOf(this.chosen ?? "")] : undefined;
    const parts = names.map((name, number) => {
      const voice = voices.at(number);
      const level = this.#levels.get(name) ?? startingLevel(this.#usual, voice, mine);
      return { name, level, chosen: Boolean(mine) && voice === mine, isBacking: !voice };
    });
    this.#mixer.show(parts, this.#usual.loudest);
    // With a part in front, the tune's own balance is evened out. As in MIDI, a gain is a volume's square.
    const volumes = parts.map(({ level }, number) => level / 100 / ((mine && voices.at(number)?.volume) || 1));
    this.#changed(volumes.map((volume) => volume ** 2), mine);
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
