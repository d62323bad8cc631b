// Finding and making elements. Text from a tune goes only into `textContent`.

/** @type {<T extends Element = HTMLElement>(id: string, kind?: new () => T) => T} */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new TypeError(`the page lacks #${id}`);
  return /** @type {never} */ (found);
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @returns {HTMLElementTagNameMap[T]} */
export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
export function svgElement(tag, attributes = {}) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** None for a text that is no SVG. @param {string} text */
export function parseSvg(text) {
  const parsed = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  return parsed instanceof SVGSVGElement ? [parsed] : [];
}

/**
 * Leaves the same words alone, since a screen reader would say them again.
 * @param {Element} box @param {string} text
 */
export function setText(box, text) {
  if (box.textContent !== text) box.textContent = text;
}

/**
 * Leaves the same choices alone, so that an open list stays open.
 * @param {HTMLSelectElement} select @param {string[][]} choices value and words
 */
export function setChoices(select, choices) {
  const present = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(present) === JSON.stringify(choices)) return;
  const { value } = select;
  select.replaceChildren(...choices.map(([each, words]) => new Option(words, each, false, each === value)));
}
