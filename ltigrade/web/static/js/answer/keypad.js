// A row of the symbols that a phone's keyboard hides.

import { element } from "../dom.js";

const SIGNS = { "-": "minus", "+": "plus", "/": "over", "^": "to the power", "(": "open bracket", ")": "close bracket" };
const NAMES = { ...SIGNS, "=": "equals", "[": "open matrix", ";": "next row", "]": "close matrix", λ: "lambda" };
const EXTRA = { t: ["e^(", "t"], k: ["k"], s: ["s"], z: ["z"], condition: ["<", ">", "≠"] };

// `target` gives the box that a key types into.
export function keypad(symbols, target) {
  const keys = symbols.map((symbol) => {
    const key = element("button", { type: "button", tabindex: "-1", "aria-label": NAMES[symbol] ?? symbol }, symbol);
    key.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
    key.addEventListener("click", () => type(target(key), symbol));
    return key;
  });
  return element("div", { class: "keypad" }, ...keys);
}

export function addKeypad(field) {
  const { kind, variable } = field.root.dataset;
  const target = () => field.root.querySelector(".typed:focus") ?? field.gap ?? field.firstInput;
  field.preview.before(keypad([...Object.keys(SIGNS), ...(EXTRA[variable ?? kind] ?? ["i"])], target));
}

function type(box, symbol) {
  box.focus();
  box.setRangeText(symbol, box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
}
