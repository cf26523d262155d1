// The page as a whole: which client is chosen, what the buttons start, and following the server's tasks.

import { isActive, showActivity, titleOf } from "./activity.js";
import { LISTS, showClient } from "./client.js";
import { Tray, focusTab, ignoreStrayDrops, onFiles, setUpTabs, showTab } from "./controls.js";
import { announce, byId, confirmed, keepInStep, number } from "./elements.js";
import { resultOf } from "./results.js";
import { ask, startWithFiles } from "./server.js";

const PANELS = ["translate", "learn", "search", "reports", "memory"];
const POLL_MILLISECONDS = 300;

const job = new Tray(byId("job"));
const reviewed = new Tray(byId("reviewed"));
let settings;
let clients = [];
let tasks = [];
const uploads = new Map(); // by id, each in the shape of a task
let uploading = Promise.resolve();
let latestRefresh = 0;
let tasksTimer;
let clientTimer;

const clientId = () => byId("client").value;
const activeWork = () => [...tasks.filter(isActive), ...uploads.values()];
const clientName = (id) => clients.find((client) => client.id === id)?.name ?? "";

function showScreen(shown) {
  for (const screen of document.querySelectorAll("main")) screen.hidden = screen.id !== shown;
}

function showProblem(message) {
  Object.assign(byId("problem"), { textContent: message, hidden: !message });
}

// A handler for something that the user does. What goes wrong in it is shown at the top of the page.
function handler(work) {
  return async (...given) => {
    given[0]?.preventDefault?.();
    showProblem("");
    try {
      await work(...given);
    } catch (error) {
      showProblem(error.message);
    }
  };
}

function later(refresh) {
  return setTimeout(() => refresh().catch((error) => showProblem(error.message)), POLL_MILLISECONDS);
}

// Clients

async function loadClients(chosen) {
  clients = await ask("GET", "clients");
  if (clients.length === 0) return askForClient();
  byId("client").replaceChildren(...clients.map(({ id, name }) => new Option(name, id, false, id === chosen)));
  await changeClient();
  showScreen("desk");
}

function askForClient() {
  showScreen("welcome");
  byId("client-back").hidden = clients.length === 0;
  byId("client-name").value = "";
  byId("client-name").focus();
}

// Nothing that was chosen for one client is carried over to the next.
async function changeClient() {
  sessionStorage.client = clientId();
  job.hold([]);
  reviewed.hold([]);
  for (const id of ["source-lang", "target-lang", "search-text"]) byId(id).value = "";
  showLanguages();
  for (const label of document.querySelectorAll(".client-name")) label.textContent = clientName(clientId());
  await Promise.all([refreshClient(), refreshTasks()]);
}

async function refreshClient() {
  const client = await ask("GET", `clients/${clientId()}`);
  if (client.id !== clientId()) return;
  showClient(client, handler(remove));
  clearTimeout(clientTimer);
  if (!client.pairs && !client.error) clientTimer = later(refreshClient); // its store is being written
}

async function remove(list, item) {
  const question = `Remove ${item.name} from ${clientName(clientId())}? Your own copy of the file is not touched.`;
  if (!(await confirmed(question, "Remove"))) return;
  byId(`add-${list}`).focus();
  await start(`remove-${list}`, { item: String(item.id) });
}

async function deleteClient() {
  const question = `Delete ${clientName(clientId())}, with its memories, its glossaries and all that was learned?`;
  if (!(await confirmed(`${question} This cannot be undone.`, "Delete"))) return;
  clearTimeout(clientTimer);
  await ask("DELETE", `clients/${clientId()}`);
  await loadClients();
  byId("client").focus();
}

// Tasks

function typedLanguages() {
  return { source_lang: byId("source-lang").value.trim(), target_lang: byId("target-lang").value.trim() };
}

function showLanguages() {
  const { source_lang: source, target_lang: target } = typedLanguages();
  byId("languages-set").textContent = source || target ? `: ${source || "any"} to ${target || "any"}` : "";
}

function chosenPair(select) {
  if (select.hidden) return {};
  const [source, target] = JSON.parse(select.value);
  return { source_lang: source, target_lang: target };
}

async function start(action, choices = {}, files = undefined) {
  const order = { action, client: clientId(), choices: { ...typedLanguages(), ...choices } };
  const task = await (files ? upload(order, files) : ask("POST", "tasks", order));
  if (task) {
    announce(titleOf(task));
    // It is noted as waiting so that its end is noticed, even if that has come already.
    tasks = [...tasks.filter(({ id }) => id !== task.id), { ...task, state: "waiting" }];
  }
  await refreshTasks();
}

// Uploads take turns, so that tasks start in the order of the drops. A cancelled one gives no task.
async function upload(order, files) {
  const id = crypto.randomUUID();
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const names = files.map((file) => file.name);
  const controller = new AbortController();
  const entry = { ...order, id, files: names, state: "running", stage: "Copying", done: 0, total, controller };
  uploads.set(id, entry);
  showTasks();
  const sending = uploading.then(() => startWithFiles(order, files, settings.piece_bytes, controller.signal, (sent) => {
    entry.done = sent;
    showTasks();
  }));
  uploading = sending.catch(() => {});
  try {
    return await sending;
  } catch (error) {
    if (error.name !== "AbortError") throw error;
    return null;
  } finally {
    uploads.delete(id);
    showTasks();
  }
}

async function cancel(task) {
  if (uploads.has(task.id)) return task.controller.abort();
  await ask("POST", `tasks/${task.id}/cancel`);
  await refreshTasks();
}

async function close(task) {
  await ask("DELETE", `tasks/${task.id}`);
  await refreshTasks();
}

async function refreshTasks() {
  clearTimeout(tasksTimer);
  const turn = ++latestRefresh;
  const latest = await ask("GET", "tasks");
  if (turn !== latestRefresh) return;
  const ended = latest.filter((task) => !isActive(task) && tasks.some((old) => old.id === task.id && isActive(old)));
  tasks = latest;
  showTasks();
  if (tasks.some(isActive)) tasksTimer = later(refreshTasks);
  ended.forEach(announceEnd);
  if (ended.some((task) => task.action !== "search")) await refreshClient();
}

function showTasks() {
  const hadFocus = byId("work").contains(document.activeElement);
  showActivity(activeWork(), clientName, handler(cancel));
  const searching = { again: handler(search), most: settings.most_translations };
  for (const panel of PANELS) {
    const own = tasks.filter((task) => task.client === clientId() && task.panel === panel && !isActive(task));
    const shown = panel === "search" ? own.slice(-1) : own;
    keepInStep(byId(`${panel}-results`), shown, (task) => task.id, (task) => resultOf(task, searching, handler(close)));
  }
  if (hadFocus && document.activeElement === document.body) focusTab();
}

function announceEnd(task) {
  const result = document.querySelector(`[data-key="${task.id}"]`)?.querySelector(".error, h2, p");
  announce(result?.textContent ?? `${titleOf(task)}: ${task.state}.`);
}

// With nothing chosen yet, a button asks for the files. A double click starts the work once.
async function startOn(tray, panel, action, choices) {
  if (tray.files.length === 0) {
    showTab(tray.input.closest("section").id);
    tray.input.focus();
    tray.input.click();
    return;
  }
  showTab(panel);
  const names = String(tray.files.map((file) => file.name));
  const isSame = (task) => task.action === action && task.client === clientId() && String(task.files) === names;
  if (!activeWork().some(isSame)) await start(action, choices, tray.files);
}

function jobChoices() {
  const confidence = byId("min-confidence").valueAsNumber;
  return {
    min_confidence: Number.isInteger(confidence) ? confidence : settings.min_confidence,
    overwrite: byId("overwrite").checked,
  };
}

function search(text, all = false) {
  byId("search-text").value = text;
  byId("search-text").focus({ preventScroll: all });
  const limit = all ? { translations: settings.most_translations } : {};
  return start("search", { text, ...chosenPair(byId("search-pair")), ...limit });
}

async function quit() {
  const isHolding = tasks.some((task) => isActive(task) || task.result?.jobs || task.result?.output);
  const question = "Quit? Work under way is cancelled, and results that you have not downloaded are deleted.";
  if (isHolding && !(await confirmed(question, "Quit"))) return;
  [tasksTimer, clientTimer].forEach(clearTimeout);
  latestRefresh += 1;
  await ask("POST", "quit");
  showScreen("closed");
  byId("quit").hidden = true;
  byId("closed").querySelector("h2").focus();
}

// Wiring

byId("client-form").onsubmit = handler(async () => {
  await loadClients((await ask("POST", "clients", { name: byId("client-name").value })).id);
  byId("add-memories").focus();
});
byId("client-back").onclick = handler(() => {
  showScreen("desk");
  byId("new-client").focus();
});
byId("new-client").onclick = handler(askForClient);
byId("client").onchange = handler(changeClient);
byId("delete-client").onclick = handler(deleteClient);
byId("export").onclick = handler(() => start("export"));
byId("languages").oninput = showLanguages;
for (const list of LISTS) onFiles(byId(`add-${list}`), handler((files) => start(`add-${list}`, {}, files)));
byId("translate-form").onsubmit = handler(() => startOn(job, "translate", "translate", jobChoices()));
byId("learn-form").onsubmit = handler(() => startOn(reviewed, "learn", "learn", { accept: byId("accept").value }));
byId("search-form").onsubmit = handler(() => search(byId("search-text").value));
for (const button of document.querySelectorAll(".report-job")) {
  button.onclick = handler(() => {
    byId("reports-tab").focus();
    return startOn(job, "reports", "report-job", jobChoices());
  });
}
byId("report-memory").onclick = handler(() => start("report-memory", chosenPair(byId("report-pair"))));
byId("quit").onclick = handler(quit);
addEventListener("beforeunload", (event) => uploads.size > 0 && event.preventDefault());
ignoreStrayDrops();
setUpTabs();

handler(async () => {
  settings = await ask("GET", "settings");
  byId("min-confidence").value = settings.min_confidence;
  for (const note of document.querySelectorAll(".limits")) {
    note.textContent = `Up to ${settings.most_files} files and ${number(settings.most_megabytes)} MB at a time.`;
  }
  await loadClients(sessionStorage.client);
})();
