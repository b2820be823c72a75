// Changing the desk's page in place. The server makes every page, and saves a press before it answers.

import { element } from "../dom.js";

const status = document.getElementById("status");
let busy = false;
let fetchedAhead = []; // holding the pictures keeps them decoded

export const isBusy = () => busy;

function parsed(html) {
  return new DOMParser().parseFromString(html, "text/html").getElementById("desk");
}

export async function fetchPage(url) {
  const response = await fetch(url).catch(() => {
    throw new Error("The desk is closed. Start `ltigrade mark` again: all that you marked is saved.");
  });
  if (response.status === 403) throw new Error(await response.text());
  return response.text();
}

// The work is on the screen with its key, never after it.
async function withPictures(page) {
  const pictures = [...page.querySelectorAll(".work img, .extra img")].map((picture) => {
    const loaded = element("img", { src: picture.getAttribute("src"), alt: picture.alt, class: picture.className });
    picture.replaceWith(loaded);
    return loaded;
  });
  await Promise.allSettled(pictures.map((picture) => picture.decode()));
  return pictures;
}

// The server solves the next sheet's problem, and the browser loads its pictures, while this one is read.
export async function fetchAhead() {
  const next = document.querySelector("[data-prefetch]");
  if (next) fetchedAhead = await fetchPage(next.href).then(parsed).then(withPictures).catch(() => []);
}

export function say(text, isFault = false) {
  const open = document.querySelector("dialog[open]");
  open?.querySelector(".fault")?.remove();
  if (open && isFault) open.append(element("p", { class: "notice fault", role: "alert" }, text));
  else status.textContent = text;
  status.classList.toggle("fault", isFault && !open);
}

// Until the new page stands, presses are dropped: they would mark a sheet that nobody has seen.
export async function turnTo(getHtml) {
  if (busy) return;
  busy = true;
  document.body.ariaBusy = "true";
  try {
    const page = document.adoptNode(parsed(await getHtml()));
    await withPictures(page);
    const old = document.getElementById("desk");
    if (page.dataset.here !== old.dataset.here) scrollTo(0, 0);
    old.replaceWith(page);
    if (page.dataset.here) history.replaceState(null, "", page.dataset.here);
    page.querySelector("[autofocus]")?.focus();
    say(page.querySelector("#said").textContent);
    fetchAhead();
  } catch (error) {
    say(error.message, true);
  } finally {
    busy = false;
    document.body.ariaBusy = "false";
  }
}
