// The browser's local storage, which a private window or a cross-site frame may refuse.

const PREFIX = "ltigrade.1."; // the number is the format's version

export function load(name, fallback) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name)) ?? fallback;
  } catch {
    return fallback;
  }
}

export function save(name, value) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
  } catch {
    // The page works without it.
  }
}

// A shelf holds a value for each of the most recent problems, as [key, value] pairs.
export function loadFrom(shelf, key, fallback) {
  return new Map(load(shelf, [])).get(key) ?? fallback;
}

export function saveTo(shelf, key, value, kept = 200) {
  const others = load(shelf, []).filter(([other]) => other !== key);
  save(shelf, [...others.slice(1 - kept), [key, value]]);
}
