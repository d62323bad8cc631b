// Finding and making elements. Text from a tune goes only into `textContent`.

/** @type {<T extends Element = HTMLElement>(id: string, kind?: new () => T) => T} */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new TypeError(`the page lacks #${id}`);
  return /** @type {never} */ (found);
}

/** @type {<T extends keyof HTMLElementTagNameMap>(tag: T, text?: string, className?: string) => HTMLElementTagNameMap[T]} */
export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
export function svgElement(tag, attributes = {}) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}
