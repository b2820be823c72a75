// The "read as" line under a box: the typeset formula, or the fault and its place.

import { element } from "../dom.js";

const CONTEXT = 24; // characters shown on each side of a fault

export function showAdvice(box, advice) {
  box.className = "preview advice";
  box.replaceChildren(advice);
}

// `gaps` and `wrong` tell, cell by cell, which entries of a matrix are still empty or were marked wrong.
export function showReading(box, reply, gaps = [], wrong = []) {
  const formula = element("div", { class: "formula" });
  formula.innerHTML = reply.mathml; // printed by the server from its own tree
  const cells = formula.querySelector("mtable")?.querySelectorAll(":scope > mtr > mtd") ?? [];
  cells.forEach((cell, index) => {
    if (gaps[index]) cell.innerHTML = '<mtext class="gap">□</mtext>';
    cell.classList.toggle("wrong", Boolean(wrong[index]));
  });
  box.className = "preview";
  box.replaceChildren(element("span", { class: "eyebrow" }, "Read as"), formula);
}

export function showFault(box, message, text = "", at = null) {
  box.className = "preview fault";
  box.replaceChildren(element("p", {}, message));
  if (at === null || at < 0) return;
  const characters = [...text];
  const before = (at > CONTEXT ? "…" : "") + characters.slice(Math.max(at - CONTEXT, 0), at).join("");
  const after = characters.slice(at + 1, at + CONTEXT).join("") + (characters.length > at + CONTEXT ? "…" : "");
  box.append(element("code", {}, before, element("mark", {}, characters[at] ?? " "), after));
}
