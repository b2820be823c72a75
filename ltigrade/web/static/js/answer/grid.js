// A grid of cells for a matrix. A basis starts with one column, since its size is the question.

import { element } from "../dom.js";
import { joinCells } from "./matrix-text.js";

const MOST_VECTORS = 8;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export function vectorButtons(add, remove) {
  const button = (label, onclick) => Object.assign(element("button", { type: "button", class: "button small" }, label), { onclick });
  return element("div", { class: "resizer" }, button("Add a vector", add), button("Remove the last", remove));
}

export class Grid {
  constructor(pane, { rows, columns, name, describedBy, readOnly }) {
    Object.assign(this, { rows, columns, name, describedBy, readOnly });
    this.box = element("div", { class: "cells" });
    this.box.addEventListener("keydown", (event) => this.#move(event));
    this.box.addEventListener("input", () => this.#widen());
    this.clipped = element("ul", { class: "clipped", "aria-hidden": "true" }); // a screen reader gets all of a cell
    pane.append(element("div", { class: "matrix" }, this.box), this.clipped);
    new ResizeObserver(() => this.spellOutWrong()).observe(pane.querySelector(".matrix"));
    if (!columns && !readOnly) pane.append(this.#resizer());
    this.cells = this.emptyCells();
  }

  get inputs() {
    return [...this.box.children];
  }

  // Of a basis, vectors left wholly empty at the end do not count.
  get cells() {
    const all = this.#everyCell();
    let width = this.width;
    while (!this.columns && width > 1 && all.every((row) => !row[width - 1].trim())) width -= 1;
    return all.map((row) => row.slice(0, width));
  }

  set cells(cells) {
    this.width = cells[0].length;
    this.box.style.setProperty("--columns", this.width);
    this.box.replaceChildren(...cells.flatMap((row, i) => row.map((cell, j) => this.#input(cell, i, j))));
    this.#widen();
    if (this.fewer) {
      this.fewer.disabled = this.width === 1;
      this.more.disabled = this.width === MOST_VECTORS;
    }
  }

  get text() {
    return this.cells.flat().some((cell) => cell.trim()) ? joinCells(this.cells).text : "";
  }

  emptyCells() {
    return Array.from({ length: this.rows }, () => Array(this.columns || 1).fill(""));
  }

  fits(cells) {
    const width = this.columns || Math.min(cells[0].length, MOST_VECTORS);
    return cells.length === this.rows && cells.every((row) => row.length === width);
  }

  // One vector goes into the column of `input`, and leaves the other columns alone. Says whether it did.
  fillColumn(input, cells) {
    const entries = cells && (cells.length === 1 || cells[0].length === 1) ? cells.flat() : [];
    if (entries.length !== this.rows) return false;
    const column = this.inputs.indexOf(input) % this.width;
    this.cells = this.#everyCell().map((row, i) => row.with(column, entries[i]));
    return true;
  }

  at(row, column) {
    return column >= 0 && column < this.width ? this.inputs[row * this.width + column] : undefined;
  }

  firstEmpty() {
    const cells = this.cells;
    const index = cells.flat().findIndex((cell) => !cell.trim());
    return this.at(Math.floor(index / cells[0].length), index % cells[0].length);
  }

  // A narrow cell shows only the start of its entry, so a wrong one is written out below the grid.
  spellOutWrong() {
    const items = this.inputs.flatMap((input, index) => {
      if (!input.ariaInvalid || input.scrollWidth <= input.clientWidth) return [];
      const place = `(${Math.floor(index / this.width) + 1}, ${(index % this.width) + 1})`;
      const item = element("li", {}, element("span", {}, place), element("code", {}, input.value));
      return [Object.assign(item, { onclick: () => input.focus() })];
    });
    this.clipped.replaceChildren(...items);
  }

  #widen() {
    this.box.style.setProperty("--longest", Math.max(...this.inputs.map((input) => input.value.length)));
  }

  #everyCell() {
    const values = this.inputs.map((input) => input.value);
    return Array.from({ length: this.rows }, (_, i) => values.slice(i * this.width, (i + 1) * this.width));
  }

  #input(value, i, j) {
    const place = this.columns ? `row ${i + 1}, column ${j + 1}` : `vector ${j + 1}, entry ${i + 1}`;
    const input = element("input", {
      type: "text",
      class: "typed",
      "aria-label": `${this.name}, ${place}`,
      "aria-describedby": this.describedBy,
      spellcheck: "false",
      autocapitalize: "off",
      autocorrect: "off",
    });
    return Object.assign(input, { value, readOnly: this.readOnly });
  }

  #resizer() {
    const resize = (change) => () => {
      this.cells = this.#everyCell().map(change);
      this.at(0, this.width - 1).focus();
      this.box.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const buttons = vectorButtons(resize((row) => [...row, ""]), resize((row) => row.slice(0, -1)));
    [this.more, this.fewer] = buttons.children;
    return buttons;
  }

  // Arrows move between cells, sideways only from the ends of the text.
  #move(event) {
    const { target, key } = event;
    if (!MOVES[key] || event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "ArrowLeft" && target.selectionEnd > 0) return;
    if (key === "ArrowRight" && target.selectionStart < target.value.length) return;
    const index = this.inputs.indexOf(target);
    const [down, across] = MOVES[key];
    const next = this.at(Math.floor(index / this.width) + down, (index % this.width) + across);
    if (!next) return;
    event.preventDefault();
    next.focus();
  }
}
