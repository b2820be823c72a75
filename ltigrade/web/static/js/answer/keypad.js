// A row of the symbols that a phone's keyboard hides.

import { element } from "../dom.js";

const NAMES = { "-": "minus", "+": "plus", "/": "over", "^": "to the power", "(": "open bracket", ")": "close bracket" };
const EXTRA = { t: ["e^(", "t"], k: ["k"], s: ["s"], z: ["z"], condition: ["<", ">", "≠"] };

export function addKeypad(field) {
  const { kind, variable } = field.root.dataset;
  const keys = [...Object.keys(NAMES), ...(EXTRA[variable ?? kind] ?? ["i"])].map((symbol) => {
    const key = element("button", { type: "button", tabindex: "-1", "aria-label": NAMES[symbol] ?? symbol }, symbol);
    key.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
    key.addEventListener("click", () => type(field, symbol));
    return key;
  });
  field.preview.before(element("div", { class: "keypad" }, ...keys));
}

function type(field, symbol) {
  const box = field.root.querySelector(".typed:focus") ?? field.gap ?? field.firstInput;
  box.focus();
  box.setRangeText(symbol, box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
}
