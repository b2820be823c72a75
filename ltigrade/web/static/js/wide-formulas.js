// A formula too wide for the page scrolls, so the keyboard must be able to reach it.

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});

function watch() {
  sizes.disconnect();
  for (const formula of document.querySelectorAll(".formula")) sizes.observe(formula);
}

new MutationObserver(watch).observe(document.body, { childList: true, subtree: true });
document.fonts.addEventListener("loadingdone", watch);
watch();
