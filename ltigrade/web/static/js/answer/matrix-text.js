// A grid's cells as the text `[a, b; c, d]`, and back. Any other notation is read by the server.

function splitOutsideBrackets(text, separator) {
  const pieces = [""];
  let depth = 0;
  for (const character of text) {
    depth += "([{".includes(character) - ")]}".includes(character);
    if (character === separator && depth === 0) pieces.push("");
    else pieces[pieces.length - 1] += character;
  }
  return pieces;
}

// Brackets keep a cell in one piece: in a row without commas, `1 -2` would be two entries.
function guarded(cell, alone) {
  const splits = [",", ";", ...(alone ? " " : "")].some((at) => splitOutsideBrackets(cell, at).length > 1);
  return splits ? `(${cell})` : cell;
}

function unguarded(cell, alone) {
  const inner = cell.slice(1, -1);
  return guarded(inner, alone) === cell ? inner : cell;
}

// Gives the text, and the span of each cell in it, counted in code points as the server counts.
export function joinCells(cells) {
  let text = "[";
  const spans = [];
  cells.forEach((row, i) =>
    row.forEach((cell, j) => {
      text += j ? ", " : i ? "; " : "";
      const written = guarded(cell.trim().replace(/\s/g, " "), row.length === 1);
      spans.push({ row: i, column: j, start: [...text].length, text: written });
      text += written;
    }),
  );
  return { text: `${text}]`, spans };
}

// The cells that join to exactly this text, or null.
export function splitCells(text) {
  const rows = splitOutsideBrackets(text.slice(1, -1), ";").map((row) => splitOutsideBrackets(row, ","));
  const cells = rows.map((row) => row.map((cell) => unguarded(cell.trim(), row.length === 1)));
  const oneMatrix = !cells.flat().some((cell) => /^[^[]*\]/.test(cell)); // unlike `[1; 0], [2; 1]`
  return oneMatrix && joinCells(cells).text === text ? cells : null;
}

export function looksLikeMatrix(text) {
  return /[;\t\n]|\\begin|\{\s*\{|(^|[^a-z])\[/i.test(text.trim());
}
