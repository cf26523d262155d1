// The work under way: a bar, the time left and a button to cancel.

import { byId, element, keepInStep, listed, name } from "./elements.js";

const TITLES = {
  "translate": "Translating",
  "learn": "Learning from",
  "search": "Searching",
  "report-job": "Counting",
  "report-memory": "Examining the memory",
  "add-memories": "Adding",
  "add-glossaries": "Adding",
  "add-backgrounds": "Adding",
  "export": "Exporting the memory",
};

export const isActive = (task) => task.state === "waiting" || task.state === "running";

export const titleOf = (task) => `${TITLES[task.action] ?? "Removing"} ${listed(task.files)}`.trim();

export function showActivity(tasks, clientName, cancel) {
  keepInStep(byId("activity"), tasks, (task) => task.id, (task) => card(task, clientName(task.client), cancel));
  for (const shown of byId("activity").children) {
    const task = tasks.find(({ id }) => id === shown.dataset.key);
    const bar = shown.querySelector("progress");
    if (task.total) Object.assign(bar, { max: task.total, value: task.done });
    else bar.removeAttribute("value");
    shown.querySelector(".stage").textContent = [stageOf(task), task.notice].filter(Boolean).join(" ");
  }
}

function card(task, client, cancel) {
  const title = titleOf(task);
  return element("div", { className: "card working" },
    element("div", { className: "row" },
      element("strong", {}, name(title), " for ", name(client)),
      element("progress", { ariaLabel: title }),
      element("button", { ariaLabel: `Cancel: ${title}`, onclick: () => cancel(task) }, "Cancel")),
    element("p", { className: "stage faint" }));
}

function stageOf({ state, stage, done, total, time_left: left }) {
  if (state === "waiting") return "Waiting for the work before it.";
  const share = total ? `: ${Math.floor((100 * done) / total)}%` : "";
  return `${stage || "Starting"}${share}${left && `, ${left} in this step`}.`;
}
