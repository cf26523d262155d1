// What a client has: its language pairs, memories, glossaries and background memories.

import { byId, counted, element, keepInStep, languagePair, name } from "./elements.js";

export const LISTS = ["memories", "glossaries", "backgrounds"];

// While its store is being written, a client comes without `pairs` and `memories`.
export function showClient(client, remove) {
  byId("store").textContent = client.store;
  for (const list of LISTS) {
    const keyOf = (item) => `${client.id} ${item.id} ${item.examples}`;
    const items = client[list] ?? [];
    keepInStep(byId(list), items, keyOf, (item) => entry(item, () => remove(list, item)));
  }
  const pairs = (client.pairs ?? []).toSorted((one, other) => other.examples - one.examples);
  const sizes = pairs.map((pair) => `${languagePair(pair.languages)}: ${counted(pair.examples, "translation")}`);
  const none = client.pairs ? "No memory yet. Add one below." : "The memory is being changed.";
  byId("pairs").textContent = client.error ?? (sizes.join("\n") || none);
  for (const select of document.querySelectorAll("select.pair")) {
    const keyOf = (pair) => JSON.stringify(pair.languages);
    keepInStep(select, pairs, keyOf, (pair) => new Option(languagePair(pair.languages), keyOf(pair)));
    select.hidden = pairs.length < 2;
  }
}

function entry(item, remove) {
  const detail = item.languages ? languagePair(item.languages) : sizeOf(item);
  return element("li", {},
    element("span", {}, name(item.name), element("small", {}, detail)),
    element("button", { className: "quiet", ariaLabel: `Remove ${item.name}`, onclick: remove }, "Remove"));
}

function sizeOf({ examples, kind, date }) {
  const day = date.replace(/^(\d{4})(\d\d)(\d\d).*/, "$1-$2-$3");
  return `${counted(examples, "translation")}, ${kind === "memory" ? "added" : "learned"} ${day}`;
}
