// The text field for the material, with its line numbers.

import { create, element } from "./dom.js";

export const field = element("material", HTMLTextAreaElement);
const numbers = element("line-numbers", HTMLElement);

/** @type {Map<number, string>} The severity of the message about each line that has one. */
let marks = new Map();
let lineCount = 0;

function renderNumbers() {
  lineCount = field.value.split("\n").length;
  const parts = [];
  let plain = "";
  for (let line = 1; line <= lineCount; line += 1) {
    const severity = marks.get(line);
    if (severity) parts.push(plain, create("span", String(line), severity));
    plain = severity ? "\n" : `${plain}${line}\n`;
  }
  numbers.replaceChildren(...parts, plain);
}

field.addEventListener("input", () => {
  if (field.value.split("\n").length !== lineCount) renderNumbers();
});
field.addEventListener("scroll", () => {
  numbers.style.top = `${-field.scrollTop}px`;
});

/** @param {string} text */
export function showText(text) {
  // Setting even the same text would cost the field its undo history.
  if (field.value === text) return;
  field.value = text;
  renderNumbers();
}

/** @param {import("./messages.js").Message[]} messages About the text in the field. */
export function markLines(messages) {
  marks = new Map();
  for (const { line, severity } of messages) {
    if (line && marks.get(line) !== "error") marks.set(line, severity);
  }
  renderNumbers();
}

/** @param {number} line Counted from 1. */
export function goToLine(line) {
  const before = field.value.split("\n").slice(0, line - 1);
  const start = before.reduce((length, text) => length + text.length + 1, 0);
  const indent = Math.max(field.value.slice(start).search(/[^ \t]/), 0);
  field.focus();
  field.setSelectionRange(start + indent, start + indent);
  field.scrollTo(0, (line - 0.5) * parseFloat(getComputedStyle(field).lineHeight) - field.clientHeight / 2);
}
