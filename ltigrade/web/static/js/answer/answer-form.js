// Brings every answer form of the page to life. Its URLs and settings are in its data attributes.
// After a check, the form fires `answer-checked`, which bubbles, with the server's reply as `detail`.

import { ChoiceField } from "./choice-field.js";
import { debounce, verdictBox } from "../dom.js";
import { TypedField } from "./field.js";
import { addKeypad } from "./keypad.js";
import { hideMark, showMarks } from "./marks.js";
import { padIn } from "../pad/pad.js";
import { ProseField } from "./prose-field.js";
import { post } from "../server.js";
import { load, loadFrom, save, saveTo } from "../storage.js";

const FIELDS = { choice: ChoiceField, text: ProseField };

class AnswerForm {
  #busy = false;

  constructor(form) {
    this.form = form;
    this.outcome = form.querySelector(".outcome");
    this.fields = [...form.querySelectorAll(".field")].map(
      (root) => new (FIELDS[root.dataset.kind] ?? TypedField)(root, form),
    );
    const sendDraft = debounce(() => this.#sendDraft(), 700);
    for (const field of this.fields) {
      if (field instanceof TypedField && !("readOnly" in form.dataset)) addKeypad(field);
      field.root.addEventListener("input", () => {
        hideMark(field);
        this.outcome.classList.add("stale");
        this.#keep();
        sendDraft();
      });
    }
    this.pad = padIn(form); // where working is handed in with the answer
    this.pad?.root.addEventListener("input", sendDraft);
    form.addEventListener("click", ({ target }) => target.dataset.mode && save("mode", target.dataset.mode));
    form.addEventListener("keydown", (event) => this.#enter(event));
    form.addEventListener("submit", (event) => this.#submit(event));
  }

  async restore() {
    const { storageKey, marks } = this.form.dataset;
    const kept = storageKey ? loadFrom("drafts", storageKey, {}) : {};
    const fresh = (field) => ({ mode: field.state.text ? "grid" : load("mode", "grid") });
    await Promise.all(this.fields.map((field) => field.restore(kept[field.name] ?? fresh(field))));
    if (marks) showMarks(this.fields, JSON.parse(marks));
  }

  #keep() {
    const states = Object.fromEntries(this.fields.map((field) => [field.name, field.state]));
    if (this.form.dataset.storageKey) saveTo("drafts", this.form.dataset.storageKey, states);
  }

  async #sendDraft() {
    if (!this.form.dataset.draftUrl) return;
    await post(this.form.dataset.draftUrl, this.form).catch((error) => this.#say("Not saved", error.message));
  }

  #say(heading, message) {
    this.outcome.classList.remove("stale");
    this.outcome.replaceChildren(verdictBox(heading, message));
  }

  // Enter goes on to what is still empty, and then checks. Inside an open bracket it starts a new line.
  #enter(event) {
    const { target } = event;
    if (event.key !== "Enter" || event.isComposing || !target.matches(".field input, .typed, math-field")) return;
    if (target.matches(".prose")) return;
    if (target.matches("textarea") && (event.shiftKey || isOpen(target.value.slice(0, target.selectionStart)))) return;
    event.preventDefault();
    const next = this.fields.map((field) => (field.state.text ? field.gap : field.firstInput)).find(Boolean);
    if (next && next !== target) next.focus();
    else if ("enterSubmits" in this.form.dataset) this.form.requestSubmit();
  }

  async #submit(event) {
    event.preventDefault();
    const gap = !this.fields.some((field) => field.denies) && this.fields.map((field) => field.gap).find(Boolean);
    if (gap) {
      this.#say("An entry is empty", "Fill in every entry, with 0 for zero. This does not count as an attempt.");
      return gap.focus();
    }
    if (!this.#busy) await this.#check(); // a double click counts once
  }

  async #check() {
    this.#busy = true;
    this.form.classList.add("busy");
    try {
      const texts = () => JSON.stringify([this.pad?.text, ...this.fields.map((field) => field.state.text)]);
      const sent = texts();
      const reply = await post(this.form.dataset.checkUrl, this.form);
      const current = sent === texts(); // typing may have gone on meanwhile
      this.outcome.classList.toggle("stale", !current);
      this.outcome.innerHTML = reply.html;
      this.outcome.scrollIntoView({ block: "nearest" });
      if (current) showMarks(this.fields, reply);
      if (current && reply.lines) this.pad.showMarks(reply);
      this.form.dispatchEvent(new CustomEvent("answer-checked", { detail: reply, bubbles: true }));
    } catch (error) {
      this.#say("Not checked", error.message);
    }
    this.form.classList.remove("busy");
    this.#busy = false;
  }
}

function isOpen(text) {
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  return count(/\[|\\begin/g) > count(/\]|\\end/g);
}

// A draft that cannot be restored must not keep the forms hidden.
export const restored = Promise.all(
  [...document.querySelectorAll(".answer-form")].map((form) => new AnswerForm(form).restore().catch(reportError)),
);
