// Building the page. Text only ever becomes a text node, so markup in a segment or a file's name stays text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

// A name in any script, which cannot reorder the words around it.
export const name = (text) => element("bdi", {}, text);

export const number = (count) => count.toLocaleString("en");

export const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;

export const listed = (names) => (names.length > 3 ? counted(names.length, "file") : names.join(", "));

const languageNames = new Intl.DisplayNames(["en"], { type: "language", languageDisplay: "standard" });

export function language(tag) {
  try {
    return languageNames.of(tag);
  } catch {
    return tag; // a file may use any text as a language
  }
}

export const languagePair = (pair) => pair.map(language).join(" to ");

// Say something to those who use a screen reader.
export function announce(text) {
  byId("spoken").textContent = text;
}

// Give a container one child for each item. A child is made once, so it keeps its focus, and a frame its state.
export function keepInStep(container, items, keyOf, make) {
  const wanted = new Map(items.map((item) => [keyOf(item), item]));
  for (const child of [...container.children]) {
    if (!wanted.delete(child.dataset.key)) child.remove();
  }
  for (const [key, item] of wanted) {
    container.appendChild(make(item)).dataset.key = key;
  }
}

export function confirmed(question, answer) {
  const dialog = byId("question");
  byId("question-text").textContent = question;
  byId("question-yes").textContent = answer;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}
