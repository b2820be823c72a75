// MathLive, the equation editor. It is large, so it loads only when someone asks for it.

const FOLDER = new URL("../../vendor/mathlive-0.111.4/", import.meta.url);
export const PLACEHOLDER = "\\placeholder{}";

export async function createEditor(pane, label, variable) {
  const { MathfieldElement } = await import(new URL("mathlive.min.mjs", FOLDER));
  MathfieldElement.fontsDirectory = new URL("fonts", FOLDER).href;
  MathfieldElement.soundsDirectory = null;
  MathfieldElement.computeEngine = null;
  const editor = new MathfieldElement();
  editor.setAttribute("aria-label", label);
  pane.prepend(editor);
  editor.menuItems = [];
  editor.addEventListener("focusin", () => (mathVirtualKeyboard.layouts = [keys(variable), "alphabetic", "greek"]));
  mathVirtualKeyboard.addEventListener("geometrychange", () => keepInView(editor));
  return editor;
}

// MathLive's own first layout has x and n, where this subject needs t, k, s and z.
function keys(variable = "\\lambda") {
  const call = (name) => ({ latex: name, insert: `${name}\\left(#?\\right)` });
  const narrow = (label) => ({ label, width: 1 });
  const next = { label: "next", class: "action small", command: "moveToNextPlaceholder" };
  const rows = [
    [variable, "e^{#?}", "#@^{#?}", "[7]", "[8]", "[9]", "\\frac{#@}{#?}", narrow("[backspace]")],
    [call("\\cos"), call("\\sin"), "\\sqrt{#0}", "[4]", "[5]", "[6]", "\\cdot", "[left]"],
    ["(", ")", "\\pi", "[1]", "[2]", "[3]", "-", "[right]"],
    [call("\\delta"), "i", ",", "[0]", ".", "+", next, narrow("[hide-keyboard]")],
  ];
  return { label: "123", rows };
}

function keepInView(editor) {
  const covered = editor.getBoundingClientRect().bottom - (innerHeight - mathVirtualKeyboard.boundingRect.height);
  if (editor.hasFocus() && covered > 0) scrollBy(0, covered + 16);
}

const matrix = (body) => `\\begin{bmatrix} ${body} \\end{bmatrix}`;
const bodyOf = (latex) => /^\\begin\{bmatrix\}((?:(?!\\begin).)*)\\end\{bmatrix\}$/s.exec(latex)?.[1];

export function emptyMatrix(rows, columns) {
  return matrix(Array(rows).fill(Array(columns).fill(PLACEHOLDER).join(" & ")).join(" \\\\ "));
}

// A basis is one matrix of columns, or else vectors with commas between them.
export function withVector(latex, rows) {
  const body = bodyOf(latex);
  if (!body) return [latex, emptyMatrix(rows, 1)].filter(Boolean).join(",");
  return matrix(body.split("\\\\").map((row) => `${row} & ${PLACEHOLDER}`).join(" \\\\ "));
}

// The only vector stays.
export function withoutLastVector(latex) {
  const body = bodyOf(latex);
  if (!body) return latex.replace(/^(.*\\end\{bmatrix\}).*?,.*\\end\{bmatrix\}$/s, "$1");
  return matrix(body.split("\\\\").map((row) => row.replace(/&[^&]*$/, "")).join(" \\\\ "));
}

// LaTeX for one plain matrix with each entry changed. Anything else comes back as it is.
export function mapEntries(latex, change) {
  const body = bodyOf(latex);
  const pieces = body?.split(/(&|\\\\)/).map((piece, n) => (n % 2 ? piece : change(piece.trim(), n / 2)));
  return body ? matrix(pieces.join(" ")) : latex;
}
