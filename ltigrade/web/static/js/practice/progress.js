// What the student has tried, kept in the browser: one record a problem, the latest last.

import { load, loadFrom, save, saveTo } from "../storage.js";

const SHELF = "progress";
const KEPT = 2000;

export function recordOf(key) {
  return loadFrom(SHELF, key, { attempts: 0, solved: false, hints: 0, revealed: false, mistakes: [] });
}

export function update(key, changes) {
  saveTo(SHELF, key, { ...recordOf(key), ...changes }, KEPT);
}

export function forget() {
  save(SHELF, []);
}

function tried() {
  return load(SHELF, []).map(([, record]) => record).filter((record) => record.attempts || record.revealed);
}

export function tally(topic) {
  const records = tried().filter((record) => record.topic === topic);
  return { topic, tried: records.length, solved: records.filter((record) => record.solved).length };
}

// The commonest first. Two clean solutions of its type since then put a mistake behind the student.
export function mistakes() {
  const found = new Map();
  for (const { mistakes: codes, type, title, solved } of tried()) {
    for (const entry of found.values()) entry.clean += entry.type === type && solved && !codes.includes(entry.code);
    for (const code of codes) found.set(code, { code, type, title, count: (found.get(code)?.count ?? 0) + 1, clean: 0 });
  }
  return [...found.values()].filter(({ clean }) => clean < 2).sort((a, b) => b.count - a.count);
}

export function describe(code) {
  return JSON.parse(document.getElementById("suggestion").dataset.titles)[code] ?? code;
}

// A recurring mistake comes first, then a weak topic, then a new one, then harder problems.
export function suggest(topics) {
  const tallies = topics.map(tally);
  if (!tallies.some((topic) => topic.tried)) return null;
  const [mistake] = mistakes();
  if (mistake?.count > 1) {
    const reason = `“${describe(mistake.code)}” has come up in ${mistake.count} problems.`;
    return { name: mistake.title, reason, query: { type: mistake.type } };
  }
  const share = ({ solved, tried }) => solved / tried;
  const [weakest] = tallies.filter((topic) => topic.tried).sort((a, b) => share(a) - share(b));
  const fresh = tallies.find((topic) => !topic.tried);
  const offer = ({ topic }, reason, difficulty) => ({ name: topic[0].toUpperCase() + topic.slice(1), reason, query: { topic, difficulty } });
  if (share(weakest) < 0.7) return offer(weakest, `You have solved ${weakest.solved} of ${weakest.tried}.`, "easy");
  return fresh ? offer(fresh, "You have not tried it yet.", "medium") : offer(weakest, "Try a hard one.", "hard");
}
