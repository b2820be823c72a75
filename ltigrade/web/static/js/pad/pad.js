// The pad for working. Lines are read as they are typed, and marked only on request.
// A change takes the marks off its line and all later ones, which may rest on it.

import { keypad } from "../answer/keypad.js";
import { debounce } from "../dom.js";
import { Rows } from "./rows.js";
import { post } from "../server.js";
import { loadFrom, saveTo } from "../storage.js";

const SHELF = "working";
const KEYS = ["=", "-", "+", "/", "^", "(", ")", "[", ";", "]", "λ"];
const pads = new WeakMap();

export function padIn(scope) {
  const root = scope.querySelector(".pad");
  if (root && !pads.has(root)) pads.set(root, new Pad(root));
  return pads.get(root);
}

class Pad {
  #marked = 0; // the lines before this index keep their marks
  #cleared = null;

  constructor(root) {
    const find = (selector) => root.querySelector(selector);
    Object.assign(this, { root, stored: find("[name=working]"), summary: find(".pad-summary") });
    Object.assign(this, { checker: find(".pad-check"), clearer: find(".pad-clear") });
    this.readSoon = debounce(() => this.#read(), 300);
    this.rows = new Rows(find(".lines"), (index) => this.#changed(index));

    const { storageKey, marks, allowed } = root.dataset;
    this.stored.value = this.rows.text = storageKey ? loadFrom(SHELF, storageKey, "") : this.text;
    this.allow(JSON.parse(allowed));
    root.open = Boolean(this.text.trim());
    if (marks) this.showMarks(JSON.parse(marks));
    else this.#read();

    const keys = keypad(KEYS, (key) => key.closest("li").querySelector("textarea"));
    this.rows.list.addEventListener("focusin", ({ target }) => {
      if (target.matches("textarea:read-write")) target.closest("li").append(keys);
    });
    root.addEventListener("toggle", () => this.rows.fit());
    root.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || this.checker.hidden) return;
      event.preventDefault();
      this.#check();
    });
    this.checker.addEventListener("click", () => this.#check());
    this.clearer.addEventListener("click", () => this.#clear());
  }

  get text() {
    return this.stored.value;
  }

  allow({ editing, checking }) {
    this.rows.readOnly = this.clearer.hidden = this.root.querySelector(".pad-advice").hidden = !editing;
    this.checker.hidden = !checking;
    this.root.hidden = !editing && !this.text.trim();
  }

  showMarks({ lines, summary }) {
    this.#marked = 0;
    this.#show(lines);
    this.#marked = this.rows.boxes.length;
    this.summary.textContent = summary;
  }

  #show(lines) {
    const byNumber = new Map(lines.map((line) => [line.line, line]));
    this.rows.boxes.forEach((_, index) => index >= this.#marked && this.rows.show(index, byNumber.get(index + 1)));
  }

  #changed(index) {
    this.stored.value = this.rows.text;
    if (this.root.dataset.storageKey) saveTo(SHELF, this.root.dataset.storageKey, this.text);
    this.#marked = Math.min(this.#marked, index);
    for (const row of [...this.rows.list.children].slice(this.#marked)) row.dataset.verdict = "";
    this.summary.textContent = "";
    this.#offerUndo(null);
    this.readSoon();
  }

  // Null if the text has changed meanwhile, or the request failed.
  async #ask(url) {
    const working = this.text;
    try {
      const reply = await post(url, this.root.closest("form"), { working });
      return working === this.text ? reply : null;
    } catch (error) {
      if (working === this.text) this.summary.textContent = error.message;
      return null;
    }
  }

  async #read() {
    const reply = this.text.trim() ? await this.#ask(this.root.dataset.readUrl) : { lines: [] };
    if (reply) this.#show(reply.lines);
  }

  async #check() {
    if (this.checker.classList.contains("busy")) return;
    this.checker.classList.add("busy");
    this.summary.textContent = ""; // so that the same outcome is announced again
    const reply = await this.#ask(this.root.dataset.checkUrl);
    this.checker.classList.remove("busy");
    if (!reply) return;
    this.showMarks(reply);
    (this.root.querySelector("[data-verdict=slip]") ?? this.summary).scrollIntoView({ block: "nearest" });
  }

  #clear() {
    const [before, after] = [this.text, this.#cleared ?? ""];
    this.rows.text = after;
    this.rows.boxes[0].dispatchEvent(new Event("input", { bubbles: true }));
    this.#offerUndo(before.trim() ? before : null);
  }

  #offerUndo(text) {
    this.#cleared = text;
    this.clearer.textContent = text ? "Bring it back" : "Clear";
  }
}
