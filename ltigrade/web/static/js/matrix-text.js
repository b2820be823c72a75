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

// Gives the text, and where each cell starts in it, counted in code points as the server counts.
export function joinCells(cells) {
  let text = "[";
  const starts = [];
  cells.forEach((row, i) =>
    row.forEach((cell, j) => {
      text += j ? ", " : i ? "; " : "";
      starts.push([...text].length);
      text += guarded(cell.trim().replace(/\s/g, " "), row.length === 1);
    }),
  );
  return { text: `${text}]`, starts };
}

// The cells that join to exactly this text, or null. The second try allows for a bracket left open.
export function splitCells(text, fits) {
  for (const split of [splitOutsideBrackets, (whole, separator) => whole.split(separator)]) {
    const rows = split(text.slice(1, -1), ";").map((row) => split(row, ","));
    const cells = rows.map((row) => row.map((cell) => unguarded(cell.trim(), row.length === 1)));
    if (fits(cells) && joinCells(cells).text === text) return cells;
  }
  return null;
}

export function looksLikeMatrix(text) {
  return /[;\t]|\S\s*\n\s*\S|\\begin|\{\s*\{|matrix\s*\(|^[^\d(]*\[/i.test(text.trim());
}
