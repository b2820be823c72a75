// The desk's keys, links and forms. An element's data-key names the key that presses it.

import { debounce, showControls } from "../dom.js";
import { post } from "../server.js";
import { fetchAhead, fetchPage, isBusy, say, turnTo } from "./pages.js";

let withShift = false;

// Digits go by their place on the keyboard, since Shift and some layouts change what they type.
function keyOf(event) {
  const digit = /^Digit(\d)$/.exec(event.code)?.[1];
  if (event.key === "?" || !event.key) return event.key;
  return digit ?? (event.shiftKey && event.key.startsWith("Arrow") ? "shift+" : "") + event.key.toLowerCase();
}

function moveFocus(list, step) {
  const stops = [...list.querySelectorAll("a, button, input")].filter((stop) => stop.checkVisibility());
  stops[stops.indexOf(document.activeElement) + step]?.focus();
}

function actionOf(event) {
  const { target } = event;
  const key = keyOf(event);
  const dialog = document.querySelector("dialog[open]");
  const list = target.closest("[data-arrows]");
  if (list && (key === "arrowdown" || key === "arrowup")) return () => moveFocus(list, key === "arrowup" ? -1 : 1);
  if (target.matches("textarea") && key === "enter" && !event.shiftKey) return () => target.form.requestSubmit();
  if (dialog) return key === dialog.dataset.closes && (() => dialog.close());
  if (key !== "escape" && target.matches("input, textarea")) return null;
  if (key === "enter" && target.matches("a, button, summary")) return null;
  const pressed = key && document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (!pressed) return null;
  // A key that is held down may leaf through the sheets, but marks only one.
  if (isBusy() || (event.repeat && !key.startsWith("arrow"))) return () => {};
  return () => pressed.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, shiftKey: event.shiftKey }));
}

document.addEventListener("keydown", (event) => {
  const action = !(event.ctrlKey || event.metaKey || event.altKey || event.isComposing) && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
});

function open(dialog) {
  dialog.showModal();
  dialog.querySelector("textarea")?.select();
  dialog.querySelector("img.own")?.scrollIntoView();
  if (dialog.querySelector("[data-judge]")) judge();
}

document.addEventListener("click", (event) => {
  withShift = event.shiftKey;
  const opener = event.target.closest("[data-opens]");
  const link = event.target.closest("a[href]:not([target])");
  if (opener) open(document.getElementById(opener.dataset.opens));
  else if (event.target.matches("dialog.wide")) event.target.close();
  else if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    turnTo(() => fetchPage(link.href));
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const { target: form, submitter } = event;
  const extras = submitter?.name ? { [submitter.name]: submitter.value } : {};
  if (withShift && submitter?.name === "item") extras.stay = "";
  turnTo(async () => (await post(form.action, form, extras)).page);
});

let judgements = 0;
const judge = debounce(async () => {
  const form = document.querySelector("dialog[open] [data-judge]");
  if (!form) return;
  const number = ++judgements;
  try {
    const { page } = await post(form.dataset.judge, form);
    if (number === judgements) form.querySelector(".judged").innerHTML = page;
  } catch (error) {
    say(error.message, true);
  }
}, 150);

document.addEventListener("input", ({ target }) => {
  target.closest("dialog")?.querySelector(".fault")?.remove();
  if (target.form?.dataset.judge) judge();
  if (!("filters" in target.dataset)) return;
  for (const earlier of target.closest("dialog").querySelectorAll(".offer")) {
    earlier.hidden = !earlier.textContent.toLowerCase().includes(target.value.toLowerCase());
  }
});

showControls();
document.querySelector("[autofocus]")?.focus();
fetchAhead();
