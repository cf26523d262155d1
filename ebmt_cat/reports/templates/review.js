"use strict";
// Only one page of rows is in the document at a time. Users' text only ever becomes text nodes.
const PAGE_ROWS = 100;
const ORIGINS = {
  kept: "kept from the match",
  keyhole: "word swapped in",
  graft: "phrase swapped in",
  inflected: "ending changed to agree",
  fragment: "fragment",
  overlap: "fragment",
  lexicon: "from a related word",
  glossary: "from the glossary",
  placeable: "carried over from the source",
  unknown: "not in the memory",
};
const METHODS = {
  exact: "exact match",
  fuzzy: "fuzzy match, unchanged",
  repaired: "repaired match",
  assembled: "assembled",
  none: "no proposal",
};
const STATES = { filled: "Filled", open: "Open", kept: "Kept", locked: "Locked" };
const byId = (id) => document.getElementById(id);
const { files, groups, rows, examples } = JSON.parse(byId("data").textContent);
const methodRank = (row) => [...Object.keys(METHODS), undefined].indexOf(row.method);
const ORDERS = {
  check: (a, b) => groups.indexOf(a.group) - groups.indexOf(b.group),
  job: () => 0,
  lowest: (a, b) => (a.confidence ?? 101) - (b.confidence ?? 101),
  highest: (a, b) => (b.confidence ?? -1) - (a.confidence ?? -1),
  method: (a, b) => methodRank(a) - methodRank(b),
};
const NO_FILTER = { show: "", method: "", file: "", least: 0, most: 100, find: "" };
const shortcuts = document.querySelectorAll("[data-show]");
const number = (value) => value.toLocaleString("en");
const searchable = (text) => text.normalize("NFC").toLowerCase();
let chosen = rows;
let page = 0;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) if (child) made.append(child);
  return made;
}

function text(language, children, className = "") {
  const made = element("div", `text ${className}`);
  for (const child of children) made.append(child);
  return Object.assign(made, { lang: language.tag, dir: language.dir });
}

// A run is plain text, words to check, or a tag.
function run(item) {
  if (typeof item === "string") return item;
  if (item.unsure) return Object.assign(element("mark", "unsure", item.unsure), { title: "Check these words" });
  const tag = Object.assign(element("span", "tag"), { title: item.markup });
  tag.dataset.shape = item.tag;
  tag.setAttribute("role", "img");
  tag.setAttribute("aria-label", `tag ${item.tag}`);
  return tag;
}

// Differences are a list of [kept, removed, added].
function change(caption, language, differences) {
  const pieces = differences.flatMap(([kept, removed, added]) => [
    kept,
    removed && element("del", "", removed),
    added && element("ins", "", added),
  ]);
  return element("div", "change", element("div", "caption", caption), text(language, pieces));
}

// The text with the first occurrence of each wanted phrase marked: as whole words, where it has them so.
function marked(whole, wanted) {
  const spans = wanted.filter(Boolean).flatMap((phrase) => {
    const literal = phrase.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    const found = new RegExp(`(?<!\\p{L})${literal}(?!\\p{L})`, "iu").exec(whole) ?? new RegExp(literal, "iu").exec(whole);
    return found ? [[found.index, found.index + found[0].length]] : [];
  });
  const pieces = [];
  let done = 0;
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    if (end <= done) continue;
    pieces.push(whole.slice(done, start), element("mark", "", whole.slice(Math.max(start, done), end)));
    done = end;
  }
  return [...pieces, whole.slice(done)];
}

// The parts of a proposal that one example gave, beside that example.
function origin(parts, example, file) {
  const items = parts.map(({ words, how, source }) => {
    const item = element("li", how, element("b", "", element("bdi", "", words)));
    if (source && source !== words) item.append(" for “", element("bdi", "", source), "”");
    item.append(" ", element("span", "small", `(${ORIGINS[how] ?? how})`));
    return item;
  });
  const made = element("div", "origin", element("ul", "", ...items));
  if (!example) return made;
  const source = text(file.source, marked(example.source, parts.map((part) => part.source)));
  const target = text(file.target, marked(example.target, parts.map((part) => part.words)));
  made.append(element("div", "", source, target, element("div", "small", element("bdi", "", example.from))));
  return made;
}

function originsRow(row) {
  const file = files[row.file];
  const byExample = new Map();
  for (const [words, how, source, example] of row.parts) {
    if (!byExample.has(example)) byExample.set(example, []);
    byExample.get(example).push({ words, how, source });
  }
  const cell = Object.assign(element("td", "", element("div", "caption", "Where the words came from")), { colSpan: 3 });
  for (const [id, parts] of byExample) cell.append(origin(parts, examples[file.memory][id], file));
  const facts = row.memories.length ? [`Memory: ${row.memories.join(", ")}.`] : [];
  if (row.method === "repaired") facts.push(`Adaptability ${row.adaptability} of 3: the higher, the safer the swap.`);
  for (const fact of facts) cell.append(element("div", "small", fact));
  return element("tr", `origins ${row.group}`, element("td"), cell);
}

function originsButton(row) {
  const button = element("button", "link small", "Origins");
  button.setAttribute("aria-label", `Origins of segment ${row.id}`);
  button.setAttribute("aria-expanded", "false");
  let shown = null;
  button.addEventListener("click", () => {
    shown?.remove();
    shown = shown ? null : originsRow(row);
    if (shown) button.closest("tr").after(shown);
    button.setAttribute("aria-expanded", String(shown !== null));
  });
  return button;
}

function proposalCell(row, file) {
  const cell = element("td");
  if (row.existing) cell.append(text(file.target, row.existing.map(run)));
  if (!row.method) return cell;
  if (row.state !== "filled" && row.target.length) {
    cell.append(element("div", "caption", row.offered ? "Not filled in, only offered" : "Not filled in"));
  }
  cell.append(text(file.target, row.target.map(run), "proposal"));
  for (const [, message] of row.warnings) {
    cell.append(element("div", "warning", element("b", "", "Warning: "), element("bdi", "", message)));
  }
  for (const note of row.notes) cell.append(element("div", "small remark", "Note: ", element("bdi", "", note)));
  const caption = row.method === "assembled" ? "The match's translation" : "Edits to the match's translation";
  if (row.edit) cell.append(change(caption, file.target, row.edit));
  return cell;
}

function scoresCell(row) {
  if (!row.method || row.method === "none") return element("td");
  return element(
    "td",
    "",
    element("div", "", "Confidence ", element("b", "", `${row.confidence}%`)),
    element("div", "small", `Best match ${row.similarity}%`),
    element("div", "small", METHODS[row.method]),
    row.parts.length + row.memories.length > 0 && originsButton(row),
  );
}

function tableRow(row) {
  const file = files[row.file];
  const place = element("td", "", element("div", "id", row.id), element("div", `state ${row.state}`, STATES[row.state]));
  if (files.length > 1) place.append(element("div", "small", file.name));
  const source = element("td", "", text(file.source, row.source.map(run)));
  if (row.difference) source.append(change("Changes from the match", file.source, row.difference));
  return element("tr", `segment ${row.group}`, place, source, proposalCell(row, file), scoresCell(row));
}

function show() {
  const pages = Math.max(1, Math.ceil(chosen.length / PAGE_ROWS));
  byId("rows").replaceChildren(...chosen.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS).map(tableRow));
  if (byId("all-origins").checked) for (const button of byId("rows").querySelectorAll("button")) button.click();
  byId("count").textContent = `${number(chosen.length)} of ${number(rows.length)} segments`;
  byId("page").textContent = `Page ${page + 1} of ${pages}`;
  byId("page").parentElement.hidden = pages === 1;
  byId("previous").disabled = page === 0;
  byId("next").disabled = byId("more").hidden = page === pages - 1;
  byId("nothing").hidden = chosen.length > 0 || rows.length === 0;
  if (byId("segments").getBoundingClientRect().top < 0) byId("segments").scrollIntoView();
}

function wordsOf(row) {
  const plain = (items = []) => items.map((item) => (typeof item === "string" ? item : (item.unsure ?? ""))).join("");
  return (row.words ??= searchable([row.id, plain(row.source), plain(row.target), plain(row.existing)].join("\n")));
}

function filter() {
  const least = Number(byId("least").value || 0);
  const most = Number(byId("most").value || 100);
  const [group, kind] = byId("show").value.split(":");
  const [method, file, find] = [byId("method").value, byId("file").value, searchable(byId("find").value)];
  const inRange = (value) => (value === undefined ? least <= 0 && most >= 100 : least <= value && value <= most);
  chosen = rows
    .filter((row) => (!group || row.group === group) && (!kind || row.warnings?.some(([own]) => own === kind)))
    .filter((row) => inRange(row.confidence) && (!method || row.method === method))
    .filter((row) => (!file || row.file === Number(file)) && (!find || wordsOf(row).includes(find)))
    .sort(ORDERS[byId("order").value]);
  for (const button of shortcuts) button.setAttribute("aria-pressed", String(button.dataset.show === byId("show").value));
  page = 0;
  show();
}

// Other conditions are dropped, so that the list has as many segments as the summary says.
function showOnly(wanted) {
  for (const [id, value] of Object.entries({ ...NO_FILTER, show: wanted })) byId(id).value = value;
  filter();
  byId("segments").focus();
}

function turn(step, button) {
  page += step;
  show();
  if (button.disabled || button.id === "onward") byId("segments").focus();
}

for (const [method, name] of Object.entries(METHODS)) {
  if (rows.some((row) => row.method === method)) byId("method").append(new Option(name, method));
}
files.forEach((file, place) => byId("file").append(new Option(file.name, place)));
byId("file-choice").hidden = files.length < 2;
for (const id of ["filters", "find"]) byId(id).addEventListener("input", filter);
for (const button of shortcuts) {
  button.addEventListener("click", () => showOnly(button.dataset.show === byId("show").value ? "" : button.dataset.show));
}
for (const [id, step] of Object.entries({ previous: -1, next: 1, onward: 1 })) {
  byId(id).addEventListener("click", () => turn(step, byId(id)));
}
byId("reset").addEventListener("click", () => showOnly(""));
byId("all-origins").addEventListener("input", show);
filter();
