// The result of a search: each translation, with examples in which both sides are marked.

import { counted, element, language, name } from "./elements.js";

const SHOWN_AT_FIRST = 2;

// `search.again(text, more)` starts another search, and `search.most` is the most translations that it can list.
export function concordance(result, search) {
  if (result.found.length > 0) return result.found.map((finding) => findingOf(result, finding, search));
  const suggestions = result.suggestions.map((word) => element("button", { onclick: () => search.again(word) }, word));
  return element("div", { className: "card" },
    element("h2", {}, "The memory does not have “", name(result.text), "”"),
    element("p", {}, `It was looked for in ${language(result.source_lang)} and in ${language(result.target_lang)}.`),
    suggestions.length > 0 && element("div", { className: "row" }, "It has:", suggestions));
}

function findingOf(result, finding, search) {
  const more = counted(finding.more_translations, "rarer translation");
  const times = counted(finding.count, "time");
  return element("section", { className: "finding" },
    element("h2", {}, "“", name(result.text), `” in ${language(finding.language)}: ${times}`),
    finding.translations.map((translation) => translationOf(result, finding, translation)),
    finding.more_translations > 0 && (finding.translations.length < search.most
      ? element("button", { onclick: () => search.again(result.text, true) }, `Show ${more}`)
      : element("p", { className: "faint" }, `Not listed: ${more}. Search for a longer phrase.`)));
}

function translationOf(result, finding, { text, count, examples }) {
  const lang = finding.side === "source" ? result.target_lang : result.source_lang;
  const table = (some) => element("table", {}, some.map((example) => exampleOf(result, finding, example)));
  const rest = examples.slice(SHOWN_AT_FIRST);
  return element("div", { className: "translation" },
    element("div", { className: "row" },
      text
        ? element("h3", { lang }, name(text))
        : element("h3", { className: "faint" }, "No translation could be marked"),
      element("span", { className: "faint apart" }, counted(count, "time")),
      element("meter", { max: finding.count, value: count, ariaLabel: "Share of the occurrences" })),
    table(examples.slice(0, SHOWN_AT_FIRST)),
    rest.length > 0 && element("details", {},
      element("summary", {}, counted(rest.length, "more example")),
      table(rest)));
}

function exampleOf(result, finding, example) {
  const cells = ["source", "target"].map((side) => element("td", { lang: result[`${side}_lang`], dir: "auto" },
    marked(example[side], example[`${side}_marks`], side === finding.side ? "searched" : "linked")));
  return element("tr", {}, cells, element("td", {}, name(example.origin)));
}

function marked(text, marks, className) {
  const characters = [...text]; // the offsets count characters, and a string counts UTF-16 units
  const runs = [];
  let place = 0;
  for (const [start, end] of marks) {
    runs.push(characters.slice(place, start).join(""));
    runs.push(element("mark", { className }, characters.slice(Math.max(place, start), end).join("")));
    place = end;
  }
  return [...runs, characters.slice(place).join("")];
}
