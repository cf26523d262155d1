// What a finished task has to show.

import { titleOf } from "./activity.js";
import { concordance } from "./concordance.js";
import { counted, element, languagePair, name, number } from "./elements.js";
import { fileAddress } from "./server.js";

// A message is the command's own, so it may name an option. This says where that is on the page.
const PLACES = [
  [/ebmt-cat import/, "On this page: add a memory under Memories."],
  [/--(source|target)-lang/, "On this page: fill in Languages, below the background memories."],
  [/--glossary/, "On this page: a glossary goes under Glossaries."],
  [/--tm\b/, "On this page: a memory goes under Memories."],
  [/use reimport/, "On this page: a finished job goes under Learn."],
];
const SKIPPED = {
  empty: "not translated",
  locked: "locked",
  rejected: "rejected",
  proposal: "proposed by ebmt-cat, and neither changed nor confirmed",
  draft: "still marked as drafts. If they are finished, take “drafts too”",
  copy: "only a copy of the source",
  unconfirmed: "edited but not confirmed. To learn them, take “edited and unmarked segments too”",
  unmarked: "without a status. To learn them, take “edited and unmarked segments too”",
  unreviewed: "confirmed but not approved. To learn them, take “confirmed segments”",
};
const FILLED = ["exact", "fuzzy", "repaired", "assembled"];
// More warnings than this start folded.
const FEW_WARNINGS = 3;

const card = (...children) => element("div", { className: "card" }, ...children);
const row = (...children) => element("div", { className: "row" }, ...children);
const sentence = (...children) => element("p", {}, ...children);

export function resultOf(task, search, close) {
  const body = task.state === "done" ? (VIEWS[task.action] ?? removed)(task, search) : [];
  const cancelled = task.state === "cancelled" && card(sentence("Cancelled: ", name(titleOf(task))));
  const result = element("div", {}, cancelled, task.errors.map(error), warnings(task.warnings), body);
  if (task.panel !== "memory") return result;
  const button = element("button", { className: "quiet", onclick: () => close(task) }, "Close");
  return element("div", { className: "closable" }, result, button);
}

function error(message) {
  const place = PLACES.find(([pattern]) => pattern.test(message));
  return element("p", { className: "error" }, message, place && element("span", {}, ` ${place[1]}`));
}

function warnings(messages) {
  return messages.length > 0 && element("details", { className: "warnings", open: messages.length <= FEW_WARNINGS },
    element("summary", {}, counted(messages.length, "warning")),
    element("ul", {}, messages.map((message) => element("li", {}, message))));
}

function download(task, file, className, ...label) {
  return element("a", { href: fileAddress(task, file), download: file, className }, ...label);
}

function framed(task, title, ...links) {
  const address = `tasks/${task.id}/page`;
  const inNewTab = { href: address, target: "_blank", rel: "noopener", className: "apart" };
  return [
    row(
      element("a", inNewTab, `Open the ${title} in a new tab`),
      download(task, task.result.page, "", `Save the ${title}`),
      links),
    element("iframe", { src: address, title: `The ${title}` }),
  ];
}

function translated(task, job) {
  const filled = FILLED.reduce((sum, method) => sum + job[method], 0);
  const counts = [
    [job.exact, "from exact matches"],
    [job.warnings, "filled with a warning"],
    [job.open, "left open"],
    [job.kept, "translated already"],
    [job.locked, "locked"],
  ];
  const details = counts.filter(([count]) => count).map(([count, label]) => `${number(count)} ${label}`);
  const copies = job.copies + job.unstarted;
  return card(
    row(
      element("div", {},
        element("h2", {}, `Filled ${number(filled)} of ${counted(job.segments, "segment")}`),
        element("p", { className: "faint" }, [languagePair(job.languages), ...details].join(" · "))),
      download(task, job.output, "button primary apart", "Download ", name(job.output))),
    copies > 0 && sentence(
      `Of those translated already, ${number(copies)} only repeat the source or are marked as untranslated. `,
      "“Redo filled segments” fills them, and replaces the other translations too."),
    job.merge_as && sentence("Before Tikal merges it, rename it to ", name(job.merge_as), "."));
}

function learned({ result }) {
  const known = (result.confirmed ?? 0) + (result.duplicates ?? 0);
  const skipped = Object.entries(result.skipped);
  const total = (key) => Object.values(result.proposals).reduce((sum, method) => sum + method[key], 0);
  const [proposals, changed] = [total("segments"), total("changed")];
  return card(
    element("h2", {}, `Learned ${counted(result.added ?? 0, "new translation")}`),
    known > 0 && sentence(`The memory had ${number(known)} already.`),
    proposals > 0 && sentence(`You changed ${number(changed)} of ${counted(proposals, "proposal")}.`),
    skipped.length > 0 && [
      sentence("Segments that were not learned:"),
      element("ul", {}, skipped.map(([reason, count]) => element("li", {}, `${number(count)} ${SKIPPED[reason]}.`))),
    ]);
}

function added({ result }) {
  return card(result.files.map((file) => {
    const count = "terms" in file ? counted(file.terms, "term") : counted(file.added, "translation");
    const known = file.duplicates > 0 && ` ${number(file.duplicates)} already known.`;
    const skipped = file.skipped > 0 && ` ${number(file.skipped)} skipped.`;
    return sentence(`Added ${count} from `, name(file.name), ".", known, skipped);
  }));
}

const removed = ({ result }) => card(sentence("Removed ", name(result.removed), "."));

function report(task) {
  const { table, cleaned, taken_out: takenOut } = task.result;
  const cleaning = cleaned && card(sentence(
    "A ", download(task, cleaned, "", "cleaned copy of the memory"), " is ready, and so is ",
    download(task, takenOut, "", "what was taken out of it"), ". The client's own memory is unchanged."));
  return [cleaning, ...framed(task, "report", download(task, table, "", "Save it for Excel"))];
}

const VIEWS = {
  "translate": (task) => [...task.result.jobs.map((job) => translated(task, job)), ...framed(task, "review")],
  "learn": learned,
  "search": ({ result }, search) => concordance(result, search),
  "report-job": report,
  "report-memory": report,
  "add-memories": added,
  "add-glossaries": added,
  "add-backgrounds": added,
  "export": (task) => card(sentence(download(task, task.result.output, "", "Download ", name(task.result.output)))),
};
