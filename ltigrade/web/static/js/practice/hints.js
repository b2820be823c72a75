// Hints, one step at a time. Each new hint opens the working of the step before it.

import { element } from "../dom.js";
import { post } from "../server.js";

const card = document.getElementById("hints");
const button = document.getElementById("hint");

// Gives the number shown, and the newest, for the caller to move the focus to.
export async function showHints(url, count) {
  const { hints, total } = await post(url, null, { count });
  const items = hints.map(({ title, advice }, index) => {
    const item = element("li", { tabindex: "-1" });
    const working = hints[index + 1]?.earlier_working ?? "";
    item.innerHTML = `<p class="step-title"><strong>${title}</strong></p>${advice}${working}`;
    return item;
  });
  card.querySelector("ol").replaceChildren(...items);
  card.querySelector("h2 span").textContent = `${hints.length} of ${total}`;
  card.hidden = false;
  button.disabled = hints.length === total;
  button.textContent = button.disabled ? "No more hints" : "Next hint";
  return { shown: hints.length, newest: items.at(-1) };
}
