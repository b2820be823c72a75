// MathLive, the equation editor. It is large, so it loads only when someone asks for it.

const FOLDER = new URL("../vendor/mathlive-0.111.4/", import.meta.url);
export const PLACEHOLDER = "\\placeholder{}";

export async function createEditor(pane, label) {
  const { MathfieldElement } = await import(new URL("mathlive.min.mjs", FOLDER));
  MathfieldElement.fontsDirectory = new URL("fonts", FOLDER).href;
  MathfieldElement.soundsDirectory = null;
  MathfieldElement.computeEngine = null;
  const editor = new MathfieldElement();
  editor.setAttribute("aria-label", label);
  pane.replaceChildren(editor);
  editor.menuItems = [];
  return editor;
}

export function emptyMatrix(rows, columns) {
  const row = Array(columns).fill(PLACEHOLDER).join(" & ");
  return `\\begin{bmatrix} ${Array(rows).fill(row).join(" \\\\ ")} \\end{bmatrix}`;
}
