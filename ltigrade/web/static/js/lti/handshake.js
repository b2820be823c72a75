// Takes one step of a launch. The server believes a launch only from the browser that began the login,
// which shows it a proof. A frame may get no cookies, so the proof is also offered to the platform's
// storage and to the frame's own. If nothing keeps it, the login starts again in a window of its own.

const form = document.querySelector("[data-step]");
const { step, state, proof, next, storage, origin } = form.dataset;
const key = `lti-${state}`;

// LTI Platform Storage. Gives the platform's reply, or null if there is none.
function askPlatform(subject, value) {
  return new Promise((resolve) => {
    const host = window.parent === window ? window.opener : window.parent;
    if (!storage || !host) return resolve(null);
    const id = `${subject}-${state}`;
    addEventListener("message", ({ data, origin: from }) => {
      if (from === origin && data?.subject === `${subject}.response` && data.message_id === id) {
        resolve(data.error ? null : data);
      }
    });
    setTimeout(resolve, 2000, null);
    const frame = storage === "_parent" ? host : host.frames[storage];
    frame.postMessage({ subject, message_id: id, key, value }, origin);
  }).catch(() => null);
}

// Browsers throw at the mere mention of a store that they block.
function quietly(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const steps = {
  async login() {
    quietly(() => sessionStorage.setItem(key, proof));
    const kept = quietly(() => sessionStorage.getItem(key)) || quietly(() => document.cookie.includes(key));
    if ((await askPlatform("lti.put_data", proof)) || kept) location.replace(next);
    else form.hidden = false;
  },
  async proof() {
    const kept = quietly(() => sessionStorage.getItem(key));
    quietly(() => sessionStorage.removeItem(key));
    form.elements.proof.value = kept ?? (await askPlatform("lti.get_data"))?.value ?? "";
    form.submit();
  },
  onward: () => form.submit(),
  registered() {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
    });
    form.requestSubmit();
  },
};

steps[step]();
