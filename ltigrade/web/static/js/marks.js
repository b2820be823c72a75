// Marking fields and entries after a check. Each mark has words or a sign, never colour alone.

export function showMarks(fields, { fields: results }) {
  for (const field of fields) {
    clearMarks(field.root);
    const result = results[field.name];
    if (!result) continue;
    const places = result.wrong_entries.map(([row, column]) => `(${row}, ${column})`);
    for (const [row, column] of result.wrong_entries) {
      field.entry(row, column)?.setAttribute("aria-invalid", "true");
    }
    const mark = field.root.querySelector(".mark");
    const named = places.length > 0 && places.length <= 4 && field.root.dataset.columns;
    mark.textContent = result.correct ? "✓ Right" : named ? `✕ Check ${places.join(", ")}` : "✕ Not right";
    mark.className = `mark ${result.correct ? "right" : "wrong"}`;
    mark.hidden = false;
  }
}

// Editing one cell leaves the marks on the others, which still need work.
export function clearMarks(root, edited = null) {
  const cells = edited?.matches(".cells input") ? [edited] : root.querySelectorAll("[aria-invalid]");
  for (const cell of cells) cell.removeAttribute("aria-invalid");
  root.querySelector(".mark").hidden = true;
}
