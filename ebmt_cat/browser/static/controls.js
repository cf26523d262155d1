// The tabs and the places to drop files. Each works by keyboard as well.

import { byId, listed } from "./elements.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function showTab(panel) {
  for (const tab of tabs) {
    const isChosen = tab.id === `${panel}-tab`;
    Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    byId(tab.getAttribute("aria-controls")).hidden = !isChosen;
  }
  sessionStorage.tab = panel;
}

// Where the focus goes when the control that had it is taken away.
export const focusTab = () => tabs.find((tab) => tab.tabIndex === 0).focus({ preventScroll: true });

export function setUpTabs() {
  for (const [place, tab] of tabs.entries()) {
    tab.onclick = () => showTab(tab.getAttribute("aria-controls"));
    tab.onkeydown = (event) => {
      const next = { ArrowLeft: place - 1, ArrowRight: (place + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      tabs.at(next).focus();
      tabs.at(next).click();
    };
  }
  showTab(sessionStorage.tab ?? "translate");
}

// Call `take` with the files that are chosen in an input, or dropped on its label.
export function onFiles(input, take) {
  const zone = input.closest(".drop");
  input.onchange = () => {
    const files = [...input.files];
    input.value = ""; // or choosing the same file again would go unnoticed
    if (files.length > 0) take(files);
  };
  zone.ondragover = (event) => {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.add("over");
  };
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    if (event.dataTransfer.files.length > 0) take([...event.dataTransfer.files]);
  };
}

// Holds its files until a button is pressed.
export class Tray {
  constructor(input) {
    this.input = input;
    onFiles(input, (files) => this.hold(files));
    this.hold([]);
  }

  hold(files) {
    const zone = this.input.closest(".drop");
    const title = zone.querySelector("strong");
    this.files = files;
    title.textContent = listed(files.map((file) => file.name)) || title.dataset.empty;
    zone.classList.toggle("chosen", files.length > 0);
  }
}

// A file that misses its place would otherwise replace the page.
export function ignoreStrayDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = "none";
  });
  addEventListener("drop", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
