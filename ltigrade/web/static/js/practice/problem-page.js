// The problem page: its buttons, and the record of how the student fares.

import { restored } from "../answer/answer-form.js";
import { showControls, verdictBox } from "../dom.js";
import { hintCard, offerHints, showHints } from "./hints.js";
import { padIn } from "../pad/pad.js";
import { recordOf, update } from "./progress.js";
import { card, showCurves, showSolution } from "./solution.js";

const { key, topic, type, title, hintsUrl, solutionUrl, curvesUrl } = document.getElementById("problem").dataset;
const form = document.getElementById("answer");
const pad = padIn(document);
const byId = (id) => document.getElementById(id);
const note = (changes) => update(key, { topic, type, title, ...changes });

async function attempt(work, button = null) {
  if (button?.classList.contains("busy")) return;
  button?.classList.add("busy");
  try {
    await work();
  } catch (error) {
    form.querySelector(".outcome").replaceChildren(verdictBox("That did not work", error.message));
  }
  button?.classList.remove("busy");
}

function onClick(id, work) {
  byId(id).addEventListener("click", () => attempt(work, byId(id)));
}

async function openSolution(method) {
  await Promise.all([showSolution(solutionUrl, method), showCurves(curvesUrl, form)]);
  note({ revealed: true, method });
}

async function hint(count, method = recordOf(key).chosenMethod) {
  const shown = await showHints(hintsUrl, form, { working: pad?.text ?? "", count, along: recordOf(key).hintMethod, method });
  note({ hints: shown.count, hintMethod: shown.along, chosenMethod: method });
  return shown.newest;
}

async function reveal() {
  await openSolution(recordOf(key).method ?? recordOf(key).hintMethod);
  byId("solution-title").focus({ preventScroll: true });
  card.scrollIntoView();
}

onClick("reveal", reveal);
onClick("print", () => print());
onClick("hint", async () => (await hint(recordOf(key).hints + 1)).focus());
hintCard.addEventListener("change", ({ target }) => attempt(() => hint(1, target.value)));
pad?.root.addEventListener("input", offerHints);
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
showControls();
const { hints, revealed, method } = recordOf(key);
if (hints) attempt(() => hint(hints));
if (location.hash === "#solution") attempt(reveal, byId("reveal"));
else if (revealed) attempt(() => openSolution(method));
