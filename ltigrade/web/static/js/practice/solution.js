// The worked solution by a chosen method, and the student's curves over the true ones.

import { post } from "../server.js";

export const card = document.getElementById("solution");
let latest = 0; // a slow method must not replace one chosen after it

export async function showSolution(url, method = "") {
  const request = ++latest;
  const reply = await post(url, null, { method });
  if (request !== latest) return;
  document.getElementById("worked").innerHTML = reply.html;
  for (const radio of card.querySelectorAll("[name=method]")) radio.checked = radio.value === reply.method;
  card.hidden = false;
}

export async function showCurves(url, form) {
  document.getElementById("curves").innerHTML = (await post(url, form)).html;
}
