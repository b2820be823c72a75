// A student's page: keeps the points and attempts beside each answer form current, and fetches solutions.

import { restored } from "../answer/answer-form.js";
import { showControls } from "../dom.js";
import { padIn } from "../pad/pad.js";
import { post } from "../server.js";
import { localiseTimes } from "./times.js";

document.addEventListener("answer-checked", ({ target: form, detail: reply }) => {
  const status = form.closest(".part").querySelector(".status");
  status.innerHTML = reply.status;
  localiseTimes(status);
  document.getElementById("total").innerHTML = reply.total;
  form.closest(".problem").querySelector(".solutions")?.toggleAttribute("hidden", !reply.solutions);
  for (const [label, allowed] of Object.entries(reply.pads)) padIn(document.getElementById(`part-${label}`)).allow(allowed);
  if (reply.closed) {
    form.classList.add("closed");
    for (const input of form.querySelectorAll(".field input, .field textarea, math-field")) input.readOnly = true;
    for (const choices of form.querySelectorAll("fieldset")) choices.disabled = true;
  }
});

for (const form of document.querySelectorAll(".solutions")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    try {
      const { html } = await post(form.action, form);
      const problem = form.closest(".problem");
      if (!problem) return; // a second click
      form.outerHTML = html;
      problem.querySelector("h3[tabindex]").focus();
    } catch (error) {
      form.querySelector("[role=status]").textContent = error.message;
    }
  });
}

// Drafts go out a moment after typing stops, which is too late for someone who leaves at once.
const typedAt = new Map();
document.addEventListener("input", ({ target }) => typedAt.set(target.closest(".answer-form"), Date.now()), true);
addEventListener("pagehide", () => {
  for (const [form, time] of typedAt) {
    if (form && Date.now() - time < 5000) navigator.sendBeacon(form.dataset.draftUrl, new URLSearchParams(new FormData(form)));
  }
});

await restored;
showControls();
