// Marking fields and entries after a check. Each mark has words or a sign, never colour alone.

const MOST_NAMED = 3;

export function showMarks(fields, { fields: results }) {
  for (const field of fields) {
    const result = results[field.name];
    const mark = field.root.querySelector(".mark");
    field.markWrong(result?.wrong_entries ?? []);
    mark.hidden = !result;
    if (!result) continue;
    const places = result.wrong_entries.map(([row, column]) => `(${row}, ${column})`);
    const named = field.grid?.columns && places.length > 0 && places.length <= MOST_NAMED;
    mark.textContent = result.correct ? "✓ Right" : named ? `✕ Look again at ${places.join(", ")}` : "✕ Not right";
    mark.className = `mark ${result.correct ? "right" : "wrong"}`;
  }
}

export function hideMark(field) {
  field.root.querySelector(".mark").hidden = true;
}
