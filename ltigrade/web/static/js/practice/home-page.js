// The chooser: its list of questions follows the topic, a search finds any of them, and it remembers the last choice.

import { element, showControls } from "../dom.js";
import { load, save } from "../storage.js";
import { showSuggestion } from "./suggestion.js";

const form = document.getElementById("chooser");
const { topic, type } = form.elements;
const [anyQuestion, ...groups] = type.children;

// Groups are taken out, not hidden, since Safari shows hidden options.
function listQuestions() {
  const chosen = type.value;
  type.replaceChildren(anyQuestion, ...groups.filter((group) => [group.dataset.topic, ""].includes(topic.value)));
  type.value = chosen;
  if (type.selectedIndex < 0) type.value = "";
}

const search = document.getElementById("search");
const found = document.getElementById("found");
const MOST_FOUND = 8;

function choose(option) {
  topic.value = option.parentElement.dataset.topic;
  listQuestions();
  type.value = option.value;
  type.dispatchEvent(new Event("change", { bubbles: true }));
  search.value = "";
  found.replaceChildren();
  type.focus();
}

function find() {
  const words = search.value.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const holds = (text) => words.every((word) => text.toLowerCase().includes(word));
  const matches = groups
    .flatMap((group) => [...group.children])
    .filter((option) => words.length && holds(option.dataset.words))
    .sort((first, second) => holds(second.text) - holds(first.text));
  const buttons = matches.slice(0, MOST_FOUND).map((option) => {
    const button = element("button", { type: "button", class: "button small" }, option.text);
    button.addEventListener("click", () => choose(option));
    return button;
  });
  found.replaceChildren(...(words.length && !buttons.length ? ["No question has that name. Try a topic below."] : buttons));
}

document.getElementById("finder").hidden = false;
search.addEventListener("input", find);
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  found.querySelector("button")?.click();
});

showSuggestion(groups.map((group) => group.dataset.topic));
for (const [name, value] of Object.entries(load("choice", {}))) form.elements[name].value = value;
listQuestions();
form.addEventListener("change", ({ target }) => {
  if (target.name === "topic") listQuestions();
  save("choice", Object.fromEntries(new FormData(form)));
});
showControls();
