// Building elements. Strings always become text, never markup.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function verdictBox(heading, message) {
  const sign = element("span", { class: "sign", "aria-hidden": "true" }, "!");
  const words = element("div", {}, element("p", {}, element("strong", {}, heading)), element("p", {}, message));
  return element("div", { class: "verdict error" }, sign, words);
}

export function debounce(action, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

// Controls are hidden until their script is ready: a press would be lost, and typing overwritten by a draft.
export function showControls() {
  document.body.classList.remove("starting");
}
