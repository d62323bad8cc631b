// What is said of the tune, each with its one button: as it was left, not yet kept, and from memory.

import { byId, setText } from "../../../export/html/shared/dom.js";

/** @param {import("../server.js").State} state */
export function showRemarks({ recalled, unkept, isHidden, tune }) {
  byId("recalled").hidden = !recalled.length;
  setText(byId("recalled-words"), `As you left it: ${recalled.join(", ")}.`);
  byId("unkept").hidden = !unkept;
  setText(byId("unkept-words"), `${unkept > 1 ? `These ${unkept} tunes are` : "This tune is"} here only until you quit.`);
  byId("hidden-staff").hidden = !isHidden;
  setText(byId("hidden-title"), tune.title || "Untitled");
  document.body.classList.toggle("is-hidden", isHidden);
}
