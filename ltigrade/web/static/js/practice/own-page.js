// The form for a visitor's own problem. A given typed for one question stays for the next.

import { debounce, showControls } from "../dom.js";
import { showFault, showReading } from "../answer/preview.js";
import { post } from "../server.js";
import { load, save } from "../storage.js";

const form = document.getElementById("own");
const question = form.elements.type;
const kept = load("own", { type: question.value, givens: {} });
const boxes = () => [...form.querySelectorAll("fieldset:not([disabled]) [name]")];
const nameOf = (box) => box.name.replace("given.", "");

async function preview(box) {
  const line = box.parentElement.querySelector(".preview");
  const text = box.value;
  if (!line) return;
  const request = { type: question.value, field: nameOf(box), text, time: new FormData(form).get("given.time") };
  const reply = text.trim() && (await post(form.dataset.previewUrl, null, request).catch(({ message }) => ({ message })));
  if (text !== box.value) return;
  line.hidden = !reply;
  if (reply.readable) showReading(line, reply);
  else if (reply) showFault(line, reply.message, text, reply.at);
}

function keep() {
  for (const box of boxes()) kept.givens[box.name] = box.value;
  save("own", { ...kept, type: question.value });
}

// A choice such as a story brings its own givens, and takes the place of others.
function followChoices() {
  const chosen = boxes().filter((box) => box.options && box.value);
  for (const box of boxes()) {
    const row = box.closest(".given");
    const [onlyFor, standIns] = [row.dataset.onlyFor, row.dataset.standIns].map((words) => words.split(" "));
    const isDue = !row.dataset.onlyFor || chosen.some(({ value }) => onlyFor.includes(value));
    row.hidden = box.disabled = !isDue || chosen.some((choice) => standIns.includes(nameOf(choice)));
  }
}

function showGivens() {
  for (const set of form.querySelectorAll("fieldset")) set.hidden = set.disabled = set.dataset.type !== question.value;
  for (const box of boxes()) {
    const text = kept.givens[box.name];
    if (text !== undefined && (!box.options || [...box.options].some(({ value }) => value === text))) box.value = text;
    preview(box);
  }
  followChoices();
  keep();
}

// `A = …; B = …`, as a script has it. Names that this question lacks are kept for those that have them.
function spreadSystem(event) {
  const text = event.clipboardData.getData("text/plain");
  const [before, ...pieces] = text.split(/(?:^|[;,\n])\s*([A-Za-z]\w*)\s*=/);
  const pairs = pieces.flatMap((name, index) => (index % 2 ? [] : [[`given.${name}`, pieces[index + 1]]]));
  if (before.trim() || pairs.length < 2 || !pairs.every(([name]) => form.querySelector(`[name="${name}"]`))) return;
  event.preventDefault();
  for (const [name, value] of pairs) kept.givens[name] = value.trim().replace(/[;,]$/, "");
  showGivens();
}

for (const box of form.querySelectorAll("fieldset [name]")) {
  box.addEventListener("input", keep);
  box.addEventListener("input", debounce(() => preview(box), 220));
}
form.addEventListener("change", ({ target }) => target.options && showGivens());
form.addEventListener("input", () => form.querySelector(".notice")?.remove());
form.addEventListener("paste", spreadSystem);

// What the link holds counts for more than what the browser kept, but not after a reload.
if ("filled" in form.dataset && performance.getEntriesByType("navigation")[0]?.type === "navigate") keep();
else if (form.querySelector(`[data-type="${CSS.escape(kept.type)}"]`)) question.value = kept.type;
showGivens();
showControls();
