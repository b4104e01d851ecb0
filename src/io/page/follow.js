// A page on the disk may not read files, but it may load itself in a hidden frame. That copy posts
// what the file now holds.
import { storedTexts } from "./frames.js";

export const isFeed = location.search.startsWith("?feed=");

export function postTexts() {
  parent.postMessage(storedTexts(), location.protocol === "file:" ? "*" : location.origin);
}

/** @returns {Promise<import("./frames.js").Texts | undefined>} */
function readAgain() {
  const feed = document.createElement("iframe");
  feed.hidden = true;
  feed.src = new URL(`?feed=${Date.now()}`, location.href).href;
  return new Promise((resolve) => {
    onmessage = (event) => event.source === feed.contentWindow && resolve(event.data);
    feed.onload = () => setTimeout(resolve, 2000); // the file may be gone
    document.body.append(feed);
  }).finally(() => feed.remove());
}

/**
 * Calls `take` whenever the file has changed. It looks less often while nothing happens, down to
 * twice a minute, and spends at most a fifth of the time on it.
 * @param {import("./frames.js").Texts} texts
 * @param {(texts: import("./frames.js").Texts) => void} take
 */
export async function follow(texts, take) {
  if (!["file:", "http:", "https:"].includes(location.protocol)) return;
  for (let changed = performance.now(), cost = 0; ;) {
    const quiet = performance.now() - changed;
    const pause = Math.max(500, 4 * cost, Math.min(quiet / 10, 30000));
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (document.hidden) continue;
    const began = performance.now();
    const now = await readAgain();
    cost = performance.now() - began;
    if (!now?.run || (now.run === texts.run && now.frames.at(-1) === texts.frames.at(-1))) continue;
    changed = performance.now();
    take((texts = now));
  }
}
