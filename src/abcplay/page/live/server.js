// Talking to abcplay. The page holds no state of the music: it sends commands and shows reports.

/**
 * @typedef {object} Music
 * @property {number[]} playing @property {[number, number][]} sung @property {number[]} ahead
 * @property {number?} bar @property {number} pass @property {string?} turn @property {number[]} loopBars
 * @property {boolean} paused @property {boolean} ended @property {boolean} looping
 * @property {{name: string, muted: boolean}[]} voices @property {boolean?} backing
 * @typedef {object} State
 * @property {string} tune @property {number} book @property {number} index @property {number} count
 * @property {string} title @property {string} output @property {[number, string]} notice
 * @property {number} speed @property {number} transpose @property {boolean} metronome @property {Music?} music
 * @typedef {[string, ...number[]]} Command
 */

/** @type {Promise<unknown>} */
let sending = Promise.resolve();

/** One after another, so that quick keys keep their order. @param {Command} command */
export function send(...command) {
  sending = sending.then(() => fetch("command", { method: "POST", body: JSON.stringify(command) })).catch(() => {});
}

/** Null where abcplay has quit or failed, which the event stream reports. @param {string} name */
export const get = (name) => fetch(name).then((answer) => answer.json()).catch(() => null);
