// Talking to abcplay. The page holds no state of the music: it sends commands and shows reports.

import { byId } from "../../export/html/shared/dom.js";

/**
 * What abcplay reports, as `page/state.py` writes it. Notes are their offsets in the ABC.
 * @typedef {{
 *   tune: {
 *     title: string, file: string, position: number, index: number, count: number,
 *     isSet: boolean, isListedSet: boolean, hasSetsBefore: boolean, hasSetsAfter: boolean,
 *   },
 *   sheets: string[],
 *   sheet: string,
 *   failure: string,
 *   music: Music?,
 *   settings: Settings,
 *   parts: Part[],
 *   mine: number[],
 *   set: {id: number, title: string, times: number, isPlaying: boolean}[],
 *   listening: Listening?,
 *   marks: [offset: number, verdict: string][],
 *   guesses: Match[],
 *   indexing: [done: number, total: number]?,
 *   words: string[],
 *   saves: number,
 *   obeyed: number,
 *   ending: string,
 *   setName: string,
 *   setKey: string,
 *   savedSets: number,
 *   undo: string,
 *   canKeep: boolean,
 *   recalled: string[],
 *   unkept: number,
 *   reviews: number,
 *   suggestion: string,
 *   isDue: boolean,
 *   isFromMemory: boolean,
 *   isHidden: boolean,
 *   notice: [serial: number, text: string],
 *   output: string,
 *   isLibrary: boolean,
 *   isWatching: boolean,
 * }} State
 * @typedef {{
 *   playing: number[], sung: [offset: number, verse: number][], ahead: number[],
 *   barStart: number, bar: number?, pass: number, paused: boolean, ended: boolean, speed: number, beats: number,
 *   looping: boolean, loopBars: number[], turn: string?, phrase: number[], cursor: number[],
 * }} Music
 * @typedef {{
 *   tonic: string, transpose: number, keys: string[][], tab: string, auto_chords: boolean,
 *   count_in: boolean, metronome: boolean, ramp: number[], echo: number, times: number,
 *   isFitted: boolean, instrument: string, chart: boolean, zoom: number,
 *   verse: number, verses: number, passage: string, passages: string[][], idle: Record<string, string>,
 * }} Settings
 * @typedef {import("../../export/html/shared/mixer.js").MixedPart & {muted: boolean, solo: boolean, program: number?, isLeftOut: boolean}} Part
 * @typedef {{
 *   mode: string, input: string, level: number, advice: string, asked: string,
 *   awaited: number[], summary: string[], worst: string,
 * }} Listening
 * @typedef {{
 *   file: string, position: number, number: number?, title: string, also: string, book: string, checksum: number,
 *   key: string, meter: string, rhythm: string, opening: string,
 * }} Match
 * @typedef {{rows: Match[], total: number, kind: string, advice: string}} Matches
 * @typedef {[name: string, ...values: unknown[]]} Command
 */

const NOTICE_TIME = 8000; // ms

/** @type {Promise<unknown>} */
let sending = Promise.resolve();
let unanswered = 0;
let lastSent = 0; // as abcplay numbers the commands
let noticeTimer = 0;

/** One of abcplay's messages, which are worded for a terminal. @param {string} text */
export const sentence = (text) =>
  text.replace(/`(.*?)`/g, "“$1”").replace(/^(?!abcplay)[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

/** @param {string} text */
export function notify(text) {
  byId("notice").textContent = sentence(text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), NOTICE_TIME);
}

/**
 * Null where abcplay refuses, and `refused` is told why, or where it has quit, which the event stream reports.
 * @param {string} address @param {RequestInit} options @param {(reason: string, status: number) => void} refused
 */
export async function request(address, options = {}, refused = notify) {
  try {
    const answer = await fetch(address, options);
    if (answer.ok) return { headers: answer.headers, body: await answer.blob() };
    if (answer.status !== 410) refused(await answer.text(), answer.status); // what is gone has been replaced
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
  return null;
}

/** @param {string} name @param {Record<string, string | number>} values @param {(reason: string) => void} [refused] */
export async function get(name, values = {}, refused) {
  const query = new URLSearchParams(Object.entries(values).map(([key, value]) => [key, String(value)]));
  const answer = await request(`${name}?${query}`, {}, refused);
  return answer && JSON.parse(await answer.body.text());
}

/** For printing, which starts as soon as its event has been handled. @param {string} address */
export function getAtOnce(address) {
  const asking = new XMLHttpRequest();
  try {
    asking.open("GET", address, false);
    asking.send();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    return null;
  }
  if (asking.status === 200) return JSON.parse(asking.responseText);
  notify(asking.responseText);
  return null;
}

/** One after another, so that quick keys keep their order. @param {Command} command */
export function send(...command) {
  unanswered++;
  return (sending = sending.then(async () => {
    const answer = await request("command", { method: "POST", body: JSON.stringify(command) });
    if (answer) lastSent = Number(await answer.body.text());
    unanswered--;
    dispatchEvent(new Event("answered"));
    return answer;
  }));
}

/**
 * For what may wait for the disk. It comes after the commands so far, and holds up no others.
 * @param {Command} command @param {(reason: string, status: number) => void} [refused]
 */
export async function keep(command, refused) {
  await sending;
  return request("keep", { method: "POST", body: JSON.stringify(command) }, refused);
}

export const allSent = () => sending;

/** An older state would put a control back for a moment. @param {State} state */
export const hasCaughtUp = (state) => !unanswered && state.obeyed >= lastSent;
