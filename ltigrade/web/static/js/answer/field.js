// One typed field, in three guises: a grid, one box, or the equation editor.
// The box's text is the answer. The other two write into it.

import { debounce } from "../dom.js";
import { createEditor, emptyMatrix, mapEntries, PLACEHOLDER, withoutLastVector, withVector } from "./editor.js";
import { Grid, vectorButtons } from "./grid.js";
import { joinCells, looksLikeMatrix, splitCells } from "./matrix-text.js";
import { showAdvice, showFault, showReading } from "./preview.js";
import { post } from "../server.js";

export class TypedField {
  #version = 0; // of the text, so that a late reply about an older one is dropped
  #wrong = [];
  #beforeDenial = null;
  #wanted = null; // the guise that was last asked for

  constructor(root, form) {
    Object.assign(this, { root, form, name: root.dataset.field, mode: "text" });
    this.box = root.querySelector("textarea");
    this.preview = root.querySelector(".preview");
    this.label = root.getAttribute("aria-label");
    if (root.dataset.rows) {
      const shape = { rows: Number(root.dataset.rows), columns: Number(root.dataset.columns ?? 0) };
      const settings = { name: this.label, describedBy: this.preview.id, readOnly: this.box.readOnly };
      this.grid = new Grid(this.#pane("grid"), { ...shape, ...settings });
      this.#pane("grid").addEventListener("paste", (event) => this.#paste(event));
      if (!shape.columns) this.#pane("editor").append(vectorButtons(() => this.#edit(withVector), () => this.#edit(withoutLastVector)));
    }
    const refresh = debounce(() => this.#refresh(), 220);
    root.addEventListener("input", ({ target }) => {
      this.#version += 1;
      this.#wrong = [];
      target.removeAttribute("aria-invalid"); // the other cells still need work
      this.grid?.spellOutWrong();
      if (this.mode === "grid") this.box.value = this.grid.text;
      if (this.mode === "editor") this.box.value = this.#editorText();
      refresh();
    });
    root.querySelector("[data-denial]")?.addEventListener("click", ({ target }) => this.#deny(target.dataset.denial));
    for (const button of root.querySelectorAll("[data-mode]")) {
      button.addEventListener("click", () => this.#switchTo(button.dataset.mode));
    }
  }

  get state() {
    return { text: this.box.value, mode: this.mode, cells: this.mode === "grid" ? this.grid.cells : null };
  }

  // Text that a grid cannot hold exactly opens in the box.
  async restore({ text = this.box.value, mode = "grid", cells }) {
    this.box.value = text;
    if (mode === "editor" && !this.box.readOnly && (await this.#openEditor(text))) this.#show("editor");
    else this.#show(mode === "grid" && this.#fill(cells ?? this.#cellsOf(text)) ? "grid" : "text");
    this.#refresh();
  }

  // The first cell or box that a partly filled matrix still lacks.
  get gap() {
    if (!this.box.value) return null;
    if (this.mode === "editor") return this.box.value.includes(PLACEHOLDER) ? this.editor : null;
    return this.mode === "grid" ? this.grid.firstEmpty() : null;
  }

  get denies() {
    return this.box.value === this.root.querySelector("[data-denial]")?.dataset.denial;
  }

  get firstInput() {
    return { grid: this.grid?.at(0, 0), text: this.box, editor: this.editor }[this.mode];
  }

  // Entries count from 1. They are marked in the grid, or else in the preview.
  markWrong(entries) {
    if (!this.grid?.columns) return;
    const isWrong = (i, j) => entries.some(([row, column]) => row === i + 1 && column === j + 1);
    const wrong = this.grid.emptyCells().flatMap((row, i) => row.map((_, j) => isWrong(i, j)));
    if (this.mode === "grid") {
      this.grid.inputs.forEach((input, index) => (input.ariaInvalid = wrong[index] ? "true" : null));
      this.grid.spellOutWrong();
    } else {
      this.#wrong = wrong;
      this.#refresh();
    }
  }

  #pane(mode) {
    return this.root.querySelector(`[data-pane=${mode}]`);
  }

  #show(mode) {
    this.mode = mode;
    for (const pane of this.root.querySelectorAll("[data-pane]")) pane.hidden = pane.dataset.pane !== mode;
    for (const button of this.root.querySelectorAll("[data-mode]")) {
      button.setAttribute("aria-pressed", button.dataset.mode === mode);
    }
  }

  // Words such as "no solution" go into the box. A second click brings back what they replaced.
  async #deny(words) {
    if (this.denies) await this.restore(this.#beforeDenial ?? { text: "" });
    else {
      this.#beforeDenial = this.state;
      this.#show("text");
      this.box.value = words;
    }
    this.#changed();
  }

  #changed() {
    this.firstInput.focus();
    this.box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async #read(text) {
    try {
      return await post(this.form.dataset.previewUrl, this.form, { field: this.name, text });
    } catch (error) {
      return { readable: false, message: error.message, at: null };
    }
  }

  // What can be read so far, with zeros standing in for the `gaps` of a matrix.
  #draft() {
    const gaps = [];
    const filled = (entry, empty) => {
      gaps.push(empty);
      return empty ? "0" : entry;
    };
    if (this.mode === "grid") {
      return { gaps, ...joinCells(this.grid.cells.map((row) => row.map((cell) => filled(cell, !cell.trim())))) };
    }
    const text = this.box.value;
    if (this.mode === "text") return { gaps, text };
    return { gaps, text: mapEntries(text, (entry) => filled(entry, entry === PLACEHOLDER)) };
  }

  async #refresh() {
    const version = this.#version;
    const { text, spans, gaps } = this.#draft();
    const reply = this.box.value.trim() && !text.includes(PLACEHOLDER) ? await this.#read(text) : null;
    if (version !== this.#version) return;
    this.root.querySelector(".faulty")?.classList.remove("faulty");
    if (!reply) return showAdvice(this.preview, this.preview.getAttribute(`data-advice-${this.mode}`));
    if (reply.readable) return showReading(this.preview, reply, gaps, reply.cells ? this.#wrong : []);
    const span = spans?.findLast(({ start }) => start <= reply.at);
    if (!span) return showFault(this.preview, reply.message, text, this.mode === "text" ? reply.at : null);
    this.grid.at(span.row, span.column).classList.add("faulty");
    const place = `Row ${span.row + 1}, column ${span.column + 1}`;
    showFault(this.preview, `${place}: ${reply.message}`, span.text, reply.at - span.start);
  }

  // The cells that this text was made of, if it came from a grid.
  #cellsOf(text) {
    return text.trim() ? splitCells(text) : this.grid?.emptyCells();
  }

  // Says whether the cells fit. A row will do for a column.
  #fill(cells) {
    const layouts = cells && this.grid ? [cells, ...(cells.length === 1 ? [cells[0].map((cell) => [cell])] : [])] : [];
    const fitting = layouts.find((layout) => this.grid.fits(layout));
    if (fitting) this.grid.cells = fitting;
    return Boolean(fitting);
  }

  // A matrix that is not a plain grid of this shape, such as `e^t [1 0; 0 1]`, goes to the box.
  // What may be no matrix at all never displaces entries that are already there.
  async #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (this.box.readOnly || !looksLikeMatrix(text)) return;
    event.preventDefault();
    const reply = await this.#read(text);
    if (this.grid.fillColumn(event.target, reply.cells) || this.#fill(reply.cells)) return this.#changed();
    if (reply.readable ? reply.mathml.includes("<mtable") : !this.box.value) {
      this.#show("text");
      this.box.value = text;
    } else event.target.setRangeText(text.trim().replace(/\s+/g, " "));
    this.#changed();
  }

  #edit(change) {
    this.editor.setValue(change(this.editor.value, this.grid.rows));
    this.editor.executeCommand("moveToMathfieldStart");
    if (this.editor.value.includes(PLACEHOLDER)) this.editor.executeCommand("moveToNextPlaceholder");
    this.#changed();
  }

  #editorText() {
    const latex = this.editor.value;
    return latex === this.template ? "" : latex;
  }

  async #openEditor(latex) {
    this.loading ??= createEditor(this.#pane("editor"), this.label, this.root.dataset.variable).catch(() => null);
    this.editor = await this.loading;
    if (!this.editor) {
      this.loading = null; // the next press tries again
      return false;
    }
    this.editor.setValue(this.grid ? emptyMatrix(this.grid.rows, this.grid.columns || 1) : "");
    this.template = this.editor.value;
    if (latex) this.editor.setValue(latex);
    return true;
  }

  // A change of guise keeps the answer, or else does not happen. It gives way to typing and to a later one.
  async #switchTo(mode) {
    this.#wanted = mode;
    if (mode === this.mode) return;
    const version = this.#version;
    const isOvertaken = () => version !== this.#version || mode !== this.#wanted;
    const text = this.box.value;
    if (!(mode === "grid" && this.#fill(this.#cellsOf(text)))) {
      const reply = text.trim() && (mode !== "text" || this.mode === "editor") ? await this.#reread() : {};
      if (isOvertaken()) return;
      const refusal = await this.#convert(mode, reply);
      if (isOvertaken()) return;
      if (refusal) return showFault(this.preview, refusal);
    }
    this.#show(mode);
    this.#changed();
  }

  // Empty entries stay empty on the way through the reader.
  async #reread() {
    const { text, gaps } = this.#draft();
    const reply = await this.#read(text);
    if (!reply.cells || !gaps.includes(true)) return reply;
    const cells = reply.cells.map((row, i) => row.map((cell, j) => (gaps[i * row.length + j] ? "" : cell)));
    const latex = mapEntries(reply.latex, (entry, index) => (gaps[index] ? PLACEHOLDER : entry));
    return { cells, latex, read_as: joinCells(cells).text };
  }

  async #convert(mode, reply) {
    if (mode === "text") this.box.value = reply.read_as ?? this.box.value;
    else if (reply.readable === false) return `Mend this first, or clear it. ${reply.message}`;
    else if (mode === "grid" && !this.#fill(reply.cells)) return "This does not fit the grid. It is fine as it is.";
    else if (mode === "editor" && !(await this.#openEditor(reply.latex))) return "The editor could not be loaded.";
    return null;
  }
}
