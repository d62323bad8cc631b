// Choosing "my part", and a level for each voice.

import { element, setChoices } from "./dom.js";

/** @typedef {{name: string, level: number, chosen: boolean, isBacking?: boolean}} MixedPart */

export class Mixer {
  #actions;
  #chooser = element("select");
  #field = element("label", "", "field");
  #list = element("div", "", "mixer");
  #names = "";

  /**
   * @param {HTMLElement} box
   * @param {{
   *   level(number: number, percent: number): void,
   *   choose(number: number?): void,
   *   extend?(row: HTMLElement, number: number, part: MixedPart): void,
   * }} actions `extend` may add controls to a new row
   */
  constructor(box, actions) {
    this.#actions = actions;
    this.#chooser.onchange = () => actions.choose(this.#chooser.value ? Number(this.#chooser.value) : null);
    this.#field.append(element("span", "My part"), this.#chooser);
    box.append(this.#field, this.#list);
  }

  /** @param {MixedPart[]} parts @param {number} loudest in percent @returns a row for each */
  show(parts, loudest) {
    const voices = parts.flatMap(({ name, isBacking }, number) => (isBacking ? [] : [[String(number), name]]));
    setChoices(this.#chooser, [["", "None"], ...voices]);
    this.#chooser.value = voices.find(([number]) => parts[Number(number)].chosen)?.[0] ?? "";
    this.#field.hidden = voices.length < 2;
    const names = JSON.stringify(parts.map((part) => part.name));
    if (names !== this.#names) this.#list.replaceChildren(...parts.map((part, number) => this.#row(part, number)));
    this.#names = names;
    this.#list.querySelectorAll("input").forEach((slider, number) => {
      slider.max = String(loudest);
      if (!slider.matches(":active, :focus-visible")) slider.valueAsNumber = parts[number].level;
      slider.title = slider.ariaValueText = `${slider.value}%`;
    });
    return [...this.#list.children];
  }

  /** @param {MixedPart} part @param {number} number */
  #row(part, number) {
    const [row, slider] = [element("div"), element("input")];
    Object.assign(slider, { type: "range", ariaLabel: `Level of ${part.name}` });
    slider.oninput = () => this.#actions.level(number, slider.valueAsNumber);
    row.append(element("span", part.name, "name"), slider);
    this.#actions.extend?.(row, number, part);
    return row;
  }
}
