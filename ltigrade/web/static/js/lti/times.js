// The server writes times in UTC. This shows them, and has them typed, in the reader's own time zone.

const style = { year: "numeric", month: "short", day: "numeric", hour: "numeric", minute: "2-digit", timeZoneName: "short" };

export function localiseTimes(root) {
  for (const time of root.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString(undefined, style);
  }
}

localiseTimes(document);

for (const zone of document.querySelectorAll("[name=zone][value=UTC]")) {
  const due = zone.form.elements.due;
  if (due.value !== due.defaultValue) continue; // typed before this ran, under the word UTC
  if (due.value) {
    const moment = new Date(`${due.value}Z`);
    due.value = new Date(moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  }
  zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  zone.parentElement.querySelector("[data-zone]").textContent = zone.value.replaceAll("_", " ");
}
