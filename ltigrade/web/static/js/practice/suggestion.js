// The link that says what to try next, and why.

import { element } from "../dom.js";
import { suggest } from "./progress.js";

const link = document.getElementById("suggestion");

export function practiceUrl(query) {
  return `${link.dataset.practiceUrl}?${new URLSearchParams(query)}`;
}

export function showSuggestion(topics) {
  const next = suggest(topics);
  link.hidden = !next;
  if (!next) return;
  link.href = practiceUrl(next.query);
  link.replaceChildren(element("strong", {}, `Try next: ${next.name}`), " ", element("span", {}, next.reason));
}
