"use strict";
// Only one page of rows is in the document at a time. Users' text only ever becomes text nodes.
const PAGE_ROWS = 100;
const ORIGINS = {
  kept: ["", "kept from the example"],
  keyhole: ["W", "word swapped"],
  graft: ["P", "phrase grafted"],
  inflected: ["I", "re-inflected"],
  fragment: ["F", "fragment"],
  overlap: ["O", "overlapping fragment"],
  lexicon: ["L", "lexicon"],
  glossary: ["G", "glossary"],
  placeable: ["C", "carried over"],
  unknown: ["?", "unknown word"],
};
const METHODS = ["exact", "fuzzy", "repaired", "assembled", "none", "left alone"];
const ORDERS = {
  job: () => 0,
  lowest: (a, b) => (a.confidence ?? 101) - (b.confidence ?? 101),
  highest: (a, b) => (b.confidence ?? -1) - (a.confidence ?? -1),
  method: (a, b) => METHODS.indexOf(a.method) - METHODS.indexOf(b.method),
};
const byId = (id) => document.getElementById(id);
const { files, rows, examples } = JSON.parse(byId("data").textContent);
const number = (value) => value.toLocaleString("en");
const searchable = (text) => text.normalize("NFC").toLowerCase();
let chosen = rows;
let page = 0;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child);
  return made;
}

function text(language, children) {
  const made = element("div", "text");
  for (const child of children) made.append(child);
  return Object.assign(made, { lang: language.tag, dir: language.dir });
}

function part(origin, ...content) {
  const made = element("span", `part ${origin}`, ...content);
  if (ORIGINS[origin][0]) made.dataset.letter = ORIGINS[origin][0];
  return made;
}

function unsure(words) {
  return element("mark", "unsure", words);
}

// Of neighbouring parts with one origin, the last bears the letter.
function runs(items, file) {
  const made = items.map((item) => run(item, file));
  const parts = made.filter((node) => typeof node !== "string" || node.trim());
  parts.forEach((node, place) => {
    if (node.dataset && node.className === parts[place + 1]?.className) delete node.dataset.letter;
  });
  return made;
}

// A run is plain text, a code, or a part of a proposal.
function run(item, file) {
  if (typeof item === "string") return item;
  if (item.code) return Object.assign(element("bdi", "code", item.code), { title: item.data, dir: "ltr" });
  const content = (item.pieces ?? [item.text]).map((piece, place) => (place % 2 ? unsure(piece) : piece));
  if (!item.origin) return element("span", "", ...content);
  const made = part(item.origin, ...content);
  made.tabIndex = 0;
  made.setAttribute("aria-describedby", "tip");
  made.onmouseenter = made.onfocus = () => showTip(made, item, file);
  made.onmouseleave = made.onblur = hideTip;
  return made;
}

function marked(whole, wanted) {
  const at = wanted ? whole.toLowerCase().indexOf(wanted.toLowerCase()) : -1;
  if (at < 0) return [whole];
  const end = at + wanted.length;
  return [whole.slice(0, at), element("mark", "", whole.slice(at, end)), whole.slice(end)];
}

function showTip(anchor, item, file) {
  const tip = byId("tip");
  tip.replaceChildren(element("b", "", ORIGINS[item.origin][1]));
  if (item.source) tip.append(" for “", element("bdi", "", item.source), "”");
  const example = examples[file.memory][item.example];
  if (example) {
    tip.append(
      element("div", "small", `Example ${item.example}`, example.from ? `, ${example.from}` : ""),
      text(file.source, marked(example.source, item.source)),
      text(file.target, marked(example.target, item.text)),
    );
  }
  tip.hidden = false;
  const box = anchor.getBoundingClientRect();
  const below = box.bottom + tip.offsetHeight + 6 < innerHeight || box.top < tip.offsetHeight + 6;
  tip.style.left = `${scrollX + Math.max(8, Math.min(box.left, innerWidth - tip.offsetWidth - 24))}px`;
  tip.style.top = `${scrollY + (below ? box.bottom + 6 : box.top - tip.offsetHeight - 6)}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}

// Differences are a list of [kept, removed, added].
function change(label, language, differences) {
  const pieces = differences.flatMap(([kept, removed, added]) => [
    kept,
    removed && element("del", "", removed),
    added && element("ins", "", added),
  ]);
  return element("div", "change", element("b", "", label), text(language, pieces));
}

function tableRow(row) {
  const file = files[row.file];
  const place = element("td", "", row.id);
  if (files.length > 1) place.append(element("div", "small", file.name));
  const source = element("td", "", text(file.source, runs(row.source, file)));
  if (row.difference) source.append(change("Match", file.source, row.difference));
  const target = element("td", "", text(file.target, runs(row.target, file)));
  if (row.edit) target.append(change(row.method === "repaired" ? "Edit" : "Match", file.target, row.edit));
  for (const warning of row.warnings) target.append(element("div", "warning", "⚠ ", element("bdi", "", warning)));
  for (const note of row.notes ?? []) target.append(element("div", "small note", element("bdi", "", note)));
  const scores = element("td", "");
  if (row.confidence !== null) {
    scores.append(
      element("span", "confidence", `${row.confidence}%`),
      ` ${row.method}`,
      element("div", "small", `match ${row.similarity}%`),
      element("div", "small", `adaptability ${row.adaptability}`),
      element("div", "small", element("bdi", "", row.memories.join(", "))),
    );
  }
  if (row.status) scores.append(element("div", "small", element("b", "", row.status)));
  return element("tr", row.confidence === null ? "idle" : "", place, source, target, scores);
}

function show() {
  const pages = Math.max(1, Math.ceil(chosen.length / PAGE_ROWS));
  hideTip();
  byId("rows").replaceChildren(...chosen.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS).map(tableRow));
  byId("count").textContent = `${number(chosen.length)} of ${number(rows.length)} segments`;
  byId("page").textContent = `Page ${page + 1} of ${pages}`;
  byId("previous").disabled = page === 0;
  byId("next").disabled = page === pages - 1;
}

function wordsOf(row) {
  const plain = (items) => items.map((item) => (typeof item === "string" ? item : (item.text ?? ""))).join("");
  return (row.words ??= searchable([row.id, plain(row.source), plain(row.target)].join("\n")));
}

function filter() {
  const least = Number(byId("least").value || 0);
  const most = Number(byId("most").value || 100);
  const [method, file, find] = [byId("method").value, byId("file").value, searchable(byId("find").value)];
  const warned = byId("warned").checked;
  const inRange = (value) => (value === null ? least <= 0 && most >= 100 : least <= value && value <= most);
  chosen = rows
    .filter((row) => inRange(row.confidence) && (!method || row.method === method))
    .filter((row) => (!file || row.file === Number(file)) && (!warned || row.warnings.length > 0))
    .filter((row) => !find || wordsOf(row).includes(find))
    .sort(ORDERS[byId("order").value]);
  page = 0;
  show();
  scrollTo(0, 0);
}

function turn(step) {
  page += step;
  show();
  scrollTo(0, 0);
}

for (const method of METHODS) {
  const count = rows.filter((row) => row.method === method).length;
  if (count) byId("method").append(new Option(`${method} (${number(count)})`, method));
}
files.forEach((file, place) => byId("file").append(new Option(file.name, place)));
byId("file-choice").hidden = files.length < 2;
for (const [origin, [, name]] of Object.entries(ORIGINS)) byId("legend").append(part(origin, name));
byId("legend").append(unsure("to check"));
byId("legend").append(element("span", "", element("del", "", "only in the match"), element("ins", "", "new")));
byId("filters").oninput = filter;
byId("filters").onsubmit = (event) => event.preventDefault();
byId("previous").onclick = () => turn(-1);
byId("next").onclick = () => turn(1);
document.onkeydown = (event) => event.key === "Escape" && hideTip();
filter();
