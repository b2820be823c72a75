// The progress page: tallies by topic, and the mistakes that recur.

import { element, showControls } from "../dom.js";
import { describe, forget, mistakes, tally } from "./progress.js";
import { practiceUrl, showSuggestion } from "./suggestion.js";

const rows = [...document.querySelectorAll("[data-topic]")];

function mistakeRow({ code, count, type, title }) {
  const times = element("span", { class: "quiet" }, `in ${count} problem${count > 1 ? "s" : ""}`);
  const again = element("a", { href: practiceUrl({ type }) }, `Practise: ${title}`);
  return element("li", {}, element("strong", {}, describe(code)), times, again);
}

function show() {
  for (const row of rows) {
    const { tried, solved } = tally(row.dataset.topic);
    row.querySelector("progress").value = tried && solved / tried;
    row.querySelector("span").textContent = tried ? `${solved} of ${tried} solved` : "Not tried yet";
  }
  const found = mistakes();
  document.getElementById("mistakes").replaceChildren(...found.map(mistakeRow));
  document.getElementById("no-mistakes").hidden = found.length > 0;
  showSuggestion(rows.map((row) => row.dataset.topic));
}

document.getElementById("forget").addEventListener("click", () => {
  if (!confirm("Forget all the progress kept in this browser?")) return;
  forget();
  show();
});
show();
showControls();
