// The chooser: its list of questions follows the topic, and it remembers the last choice.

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

showSuggestion(groups.map((group) => group.dataset.topic));
for (const [name, value] of Object.entries(load("choice", {}))) form.elements[name].value = value;
listQuestions();
form.addEventListener("change", ({ target }) => {
  if (target.name === "topic") listQuestions();
  save("choice", Object.fromEntries(new FormData(form)));
});
