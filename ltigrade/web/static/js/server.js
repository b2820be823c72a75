// Posting to the server. A failure is thrown as an Error whose message is fit to show.

export async function post(url, form = null, extras = {}) {
  const body = new URLSearchParams(form ? new FormData(form) : undefined);
  for (const [name, value] of Object.entries(extras)) body.set(name, value);
  let response;
  try {
    response = await fetch(url, { method: "POST", body, headers: { Accept: "application/json" } });
  } catch {
    throw new Error("The server cannot be reached. What you typed is still here, so try again.");
  }
  const reply = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(reply.error ?? `The server answered with status ${response.status}.`);
  return reply;
}
