// A due date comes in UTC. This has it typed in the reader's own time zone.

import { showControls } from "../dom.js";

for (const zone of document.querySelectorAll("[name=zone][value=UTC]")) {
  const due = zone.form.elements.due;
  if (due.defaultValue) {
    const moment = new Date(`${due.defaultValue}Z`);
    due.value = new Date(moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  }
  zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  zone.parentElement.querySelector("[data-zone]").textContent = zone.value.replaceAll("_", " ");
}
showControls();
