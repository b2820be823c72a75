// The problem page: its buttons, and the record of how the student fares.

import { restored } from "../answer/answer-form.js";
import { verdictBox } from "../dom.js";
import { showHints } from "./hints.js";
import { recordOf, update } from "./progress.js";
import { card, showCurves, showSolution } from "./solution.js";

const { key, topic, type, title, hintsUrl, solutionUrl, curvesUrl } = document.getElementById("problem").dataset;
const form = document.getElementById("answer");
const byId = (id) => document.getElementById(id);
const note = (changes) => update(key, { topic, type, title, ...changes });

async function attempt(work, button = null) {
  if (button?.classList.contains("working")) return;
  button?.classList.add("working");
  try {
    await work();
  } catch (error) {
    form.querySelector(".outcome").replaceChildren(verdictBox("That did not work", error.message));
  }
  button?.classList.remove("working");
}

function onClick(id, work) {
  byId(id).addEventListener("click", () => attempt(work, byId(id)));
}

async function openSolution(method) {
  await Promise.all([showSolution(solutionUrl, method), showCurves(curvesUrl, form)]);
  note({ revealed: true, method });
}

async function reveal() {
  await openSolution(recordOf(key).method);
  byId("solution-title").focus({ preventScroll: true });
  card.scrollIntoView();
}

onClick("reveal", reveal);
onClick("print", () => print());
onClick("hint", async () => {
  const { shown, newest } = await showHints(hintsUrl, recordOf(key).hints + 1);
  note({ hints: shown });
  newest.focus();
});
onClick("copy-link", async () => {
  const link = location.href.split("#")[0];
  if (!navigator.clipboard) return prompt("The link to this problem:", link); // plain HTTP has no clipboard
  await navigator.clipboard.writeText(link);
  byId("copy-link").textContent = "Copied";
  setTimeout(() => (byId("copy-link").textContent = "Copy link"), 2000);
});
card.addEventListener("change", ({ target }) => attempt(() => openSolution(target.value)));

form.addEventListener("answer-checked", ({ detail: { verdict, mistakes } }) => {
  if (!["correct", "partial", "incorrect"].includes(verdict)) return;
  const record = recordOf(key);
  note({
    attempts: record.attempts + 1,
    solved: record.solved || (verdict === "correct" && !record.revealed),
    mistakes: [...new Set([...record.mistakes, ...mistakes])],
  });
  byId("onward")?.toggleAttribute("hidden", verdict !== "correct");
  if (!card.hidden) attempt(() => showCurves(curvesUrl, form));
});

await restored;
const { hints, revealed, method } = recordOf(key);
if (hints) attempt(() => showHints(hintsUrl, hints));
if (location.hash === "#solution") attempt(reveal, byId("reveal"));
else if (revealed) attempt(() => openSolution(method));
