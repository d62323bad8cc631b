// What the reader has chosen, kept by the browser for the next visit.

/** @typedef {{tune: number, speed: number, verse: number, part: string?, levels: [string, number][]}} Choices */

/** @param {string} key names this page's music, so that the choices always suit it @returns {Choices?} */
export function recall(key) {
  return JSON.parse(withStorage((storage) => storage.getItem(key)) ?? "null");
}

/** @param {string} key @param {Choices} choices */
export function remember(key, choices) {
  withStorage((storage) => storage.setItem(key, JSON.stringify(choices)));
}

/** A private window or a mail program may refuse. @template T @param {(storage: Storage) => T} use */
function withStorage(use) {
  try {
    return localStorage && use(localStorage); // Android's web view has none
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    return null;
  }
}
