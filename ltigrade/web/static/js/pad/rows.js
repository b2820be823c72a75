// A page of text, with a box for each line so that its reading and its mark can stand beside it.
// Enter, Backspace, Delete and the arrows pass between the boxes as they would in one.

import { element } from "../dom.js";

let made = 0;

export class Rows {
  #readOnly = false;

  // `changed` is told the index of the first line that is no longer the same.
  constructor(list, changed) {
    Object.assign(this, { list, changed });
    list.addEventListener("input", ({ target }) => this.#typed(target));
    list.addEventListener("keydown", (event) => this.#key(event));
  }

  get boxes() {
    return [...this.list.querySelectorAll("textarea")];
  }

  get text() {
    return this.boxes.map((box) => box.value).join("\n");
  }

  set text(text) {
    this.list.replaceChildren(...text.split("\n").map((line) => this.#row(line)));
    this.#number();
  }

  set readOnly(readOnly) {
    this.#readOnly = readOnly;
    for (const box of this.boxes) box.readOnly = readOnly;
  }

  // Browsers without field-sizing need to be told how tall a wrapped line is.
  fit() {
    if (CSS.supports("field-sizing", "content")) return;
    for (const box of this.boxes) {
      box.style.height = "auto";
      box.style.height = `${box.scrollHeight + 2}px`;
    }
  }

  // The pieces are HTML, which the server printed from its own trees.
  show(index, { verdict = null, reading = "", sign = "", remark = "" } = {}) {
    const row = this.list.children[index];
    if (!row) return;
    const [box, body] = [row.querySelector("textarea"), row.querySelector(".line-body")];
    for (const old of row.querySelectorAll(".formula, .line-sign, .line-remark")) old.remove();
    body.insertAdjacentHTML("beforeend", reading);
    body.insertAdjacentHTML("afterend", sign + remark);
    row.dataset.verdict = verdict ?? "";
    box.ariaInvalid = verdict === "slip" ? "true" : null;
    const said = [...row.querySelectorAll(".line-sign, .line-remark")];
    said.forEach((piece, n) => (piece.id = `${box.id}-${n}`));
    box.setAttribute("aria-describedby", said.map((piece) => piece.id).join(" "));
  }

  #row(line) {
    const settings = { rows: 1, spellcheck: false, autocapitalize: "off", autocorrect: "off", autocomplete: "off" };
    const box = element("textarea", { id: `line-${++made}`, ...settings });
    Object.assign(box, { value: line, readOnly: this.#readOnly });
    const number = element("span", { class: "line-number", "aria-hidden": "true" });
    return element("li", {}, number, element("div", { class: "line-body" }, box));
  }

  #number() {
    this.boxes.forEach((box, index) => {
      box.ariaLabel = `Line ${index + 1}`;
      box.closest("li").firstChild.textContent = index + 1;
    });
    this.fit();
  }

  // A phone's keyboard does not name its keys, so a new line is found in the text. So is a pasted page.
  #typed(box) {
    const index = this.boxes.indexOf(box);
    const [first, ...rest] = box.value.split("\n");
    if (rest.length) {
      const before = box.value.slice(0, box.selectionEnd).split("\n");
      box.value = first;
      box.closest("li").after(...rest.map((line) => this.#row(line)));
      this.#number();
      focusAt(this.boxes[index + before.length - 1], before.at(-1).length);
    } else this.fit();
    this.changed(index);
  }

  #key(event) {
    const { target: box, key } = event;
    if (!box.matches("textarea") || event.isComposing || box.selectionStart !== box.selectionEnd) return;
    if (event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return;
    const boxes = this.boxes;
    const [above, below] = [boxes[boxes.indexOf(box) - 1], boxes[boxes.indexOf(box) + 1]];
    const [at, atEnd] = [box.selectionStart, box.selectionStart === box.value.length];
    const unwrapped = box.scrollHeight < 2 * parseFloat(getComputedStyle(box).lineHeight);
    if (above && key === "Backspace" && !at && !box.readOnly) this.#join(above, box);
    else if (below && key === "Delete" && atEnd && !box.readOnly) this.#join(box, below);
    else if (above && key === "ArrowUp" && (unwrapped || !at)) focusAt(above, at);
    else if (below && key === "ArrowDown" && (unwrapped || atEnd)) focusAt(below, at);
    else if (above && key === "ArrowLeft" && !at) focusAt(above, above.value.length);
    else if (below && key === "ArrowRight" && atEnd) focusAt(below, 0);
    else return;
    event.preventDefault();
  }

  #join(upper, lower) {
    const seam = upper.value.length;
    upper.value += lower.value;
    focusAt(upper, seam);
    lower.closest("li").remove();
    this.#number();
    upper.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

function focusAt(box, place) {
  box.focus();
  box.setSelectionRange(place, place);
}
