// Hints, one step at a time, from the first step that the student's work lacks.
// Each new hint opens the working of the step before it.

import { element } from "../dom.js";
import { post } from "../server.js";

export const hintCard = document.getElementById("hints");
const button = document.getElementById("hint");

// `count` says how many steps of the method `along` to show, and `method` is the student's own choice, if any.
// Gives the same two for what was shown, and the newest hint, for the caller to move the focus to.
export async function showHints(url, form, { working, count, along = "", method = "" }) {
  const reply = await post(url, form, { working, count, along, method });
  const { hints, start, total } = reply;
  const items = hints.map(({ title, advice }, index) => {
    const item = element("li", { tabindex: "-1" });
    const earlier = hints[index + 1]?.earlier_working ?? "";
    item.innerHTML = `<p class="step-title"><strong>${title}</strong></p>${advice}${earlier}`;
    return item;
  });
  const [list, reached] = [hintCard.querySelector("ol"), start + hints.length];
  list.replaceChildren(...items);
  list.start = start + 1;
  list.style.setProperty("--skipped", start);
  hintCard.querySelector("h2 span").textContent = `${reached} of ${total}`;
  hintCard.querySelector(".skipped").hidden = !start;
  for (const menu of hintCard.querySelectorAll("select")) menu.value = reply.method;
  hintCard.hidden = false;
  button.disabled = reached === total;
  button.textContent = button.disabled ? "No more hints" : "Next hint";
  return { count: reached, along: reply.method ?? "", newest: items.at(-1) };
}

// Other working may call for other hints.
export function offerHints() {
  if (button.disabled) Object.assign(button, { disabled: false, textContent: "Hint" });
}
