// One typed field, in three guises: a grid, one box, or the equation editor.
// The box's text is the answer. The other two write into it.

import { debounce } from "./dom.js";
import { createEditor, emptyMatrix, PLACEHOLDER } from "./editor.js";
import { Grid } from "./grid.js";
import { joinCells, looksLikeMatrix, splitCells } from "./matrix-text.js";
import { showAdvice, showFault, showReading } from "./preview.js";
import { post } from "./server.js";

export class TypedField {
  #version = 0; // of the text, so that a late reply about an older one is dropped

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
    }
    const refresh = debounce(() => this.#refresh(), 220);
    root.addEventListener("input", () => {
      this.#version += 1;
      if (this.mode === "grid") this.box.value = this.grid.text;
      if (this.mode === "editor") this.box.value = this.#editorText();
      refresh();
    });
    for (const button of root.querySelectorAll("[data-mode]")) {
      button.addEventListener("click", () => this.#switchTo(button.dataset.mode));
    }
  }

  get state() {
    return { text: this.box.value, mode: this.mode };
  }

  // Text that a grid cannot hold exactly opens in the box.
  async restore({ text = this.box.value, mode = "grid" }) {
    this.box.value = text;
    if (mode === "editor" && !this.box.readOnly && (await this.#openEditor(text))) this.#show("editor");
    else this.#show(mode === "grid" && this.#fillExactly(text) ? "grid" : "text");
    this.#refresh();
  }

  // The first cell or box that a partly filled matrix still lacks.
  get gap() {
    if (!this.box.value) return null;
    if (this.mode === "editor") return this.box.value.includes(PLACEHOLDER) ? this.editor : null;
    return this.mode === "grid" ? this.grid.firstEmpty() : null;
  }

  get firstInput() {
    return { grid: this.grid?.at(0, 0), text: this.box, editor: this.editor }[this.mode];
  }

  entry(row, column) {
    return this.mode === "grid" && this.grid.columns ? this.grid.at(row - 1, column - 1) : undefined;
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

  // What can be read so far, with zeros standing in for empty cells.
  #draft() {
    if (this.mode !== "grid") return { text: this.box.value };
    const cells = this.grid.cells;
    const filled = joinCells(cells.map((row) => row.map((cell) => cell.trim() || "0")));
    return { ...filled, gaps: cells.flat().map((cell) => !cell.trim()), width: cells[0].length };
  }

  async #refresh() {
    const version = this.#version;
    const unfinished = this.mode === "editor" && this.gap;
    const { text, starts, gaps, width } = this.#draft();
    const reply = this.box.value.trim() && !unfinished ? await this.#read(text) : null;
    if (version !== this.#version) return;
    this.root.querySelector(".faulty")?.classList.remove("faulty");
    if (!reply) showAdvice(this.preview, this.preview.getAttribute(`data-advice-${this.mode}`));
    else if (reply.readable) showReading(this.preview, reply, gaps);
    else {
      showFault(this.preview, reply.message, text, reply.at);
      const index = starts?.findLastIndex((start) => start <= reply.at) ?? -1;
      if (index >= 0) this.grid.at(Math.floor(index / width), index % width).classList.add("faulty");
    }
  }

  #fillExactly(text) {
    if (!this.grid) return false;
    if (!text.trim()) return this.grid.clear() ?? true;
    const cells = splitCells(text, (candidate) => this.grid.fits(candidate));
    if (cells) this.grid.cells = cells;
    return Boolean(cells);
  }

  // A row will do for a column.
  #fill(cells) {
    const fitting = cells && [cells, cells.length === 1 && cells[0].map((cell) => [cell])];
    const chosen = fitting?.find((candidate) => candidate && this.grid.fits(candidate));
    if (chosen) this.grid.cells = chosen;
    return Boolean(chosen);
  }

  // A pasted matrix that is not a plain grid of this shape, such as `e^t [1 0; 0 1]`, goes to the box.
  async #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (this.box.readOnly || !looksLikeMatrix(text)) return;
    event.preventDefault();
    const reply = await this.#read(text);
    if (reply.cells?.flat().length === 1) event.target.setRangeText(reply.cells[0][0]);
    else if (!this.#fill(reply.cells)) {
      this.#show("text");
      this.box.value = text;
    }
    this.#changed();
  }

  #editorText() {
    const latex = this.editor.value;
    return latex === this.template ? "" : latex;
  }

  async #openEditor(latex) {
    this.editor ??= await createEditor(this.#pane("editor"), this.label).catch(() => null);
    if (!this.editor) return false;
    this.editor.setValue(this.grid ? emptyMatrix(this.grid.rows, this.grid.columns || 1) : "");
    this.template = this.editor.value;
    if (latex) this.editor.setValue(latex);
    return true;
  }

  // A change of guise keeps the answer, or else does not happen.
  async #switchTo(mode) {
    if (mode === this.mode) return;
    const version = this.#version;
    const text = this.box.value;
    if (!(mode === "grid" && this.#fillExactly(text))) {
      const reply = text.trim() && (mode !== "text" || this.mode === "editor") ? await this.#reread() : {};
      if (version !== this.#version) return;
      const refusal = await this.#convert(mode, reply);
      if (refusal) return showFault(this.preview, refusal);
    }
    this.#show(mode);
    this.#changed();
  }

  // Empty cells stay empty on the way through the reader.
  async #reread() {
    const { text, gaps, width } = this.#draft();
    const reply = await this.#read(text);
    if (!reply.readable || !gaps?.includes(true)) return reply;
    const entries = this.grid.cells.flat().map(async (cell) => {
      return cell.trim() ? (await this.#read(cell)).latex : PLACEHOLDER;
    });
    const cells = await Promise.all(entries);
    const body = cells.map((cell, index) => (index % width ? " & " : index ? " \\\\ " : "") + cell).join("");
    return { ...reply, latex: `\\begin{bmatrix} ${body} \\end{bmatrix}` };
  }

  async #convert(mode, reply) {
    if (mode === "text") this.box.value = reply.read_as ?? this.box.value;
    else if (reply.readable === false) return `Mend this first, or clear it. ${reply.message}`;
    else if (mode === "grid" && !this.#fill(reply.cells)) return "This does not fit the grid. It is fine as it is.";
    else if (mode === "editor" && !(await this.#openEditor(reply.latex))) return "The editor could not be loaded.";
    return null;
  }
}

export class ChoiceField {
  constructor(root) {
    Object.assign(this, { root, name: root.dataset.field, gap: null });
    this.firstInput = root.querySelector("input");
  }

  get state() {
    return { text: this.root.querySelector(":checked")?.value ?? "" };
  }

  restore({ text = this.state.text }) {
    for (const radio of this.root.querySelectorAll("input")) radio.checked = radio.value === text;
  }

  entry() {}
}
