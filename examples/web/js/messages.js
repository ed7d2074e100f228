// The list of messages: first the remarks on what the user did last, then what corrie has found in the scene's files.

import { create, element } from "./dom.js";

/**
 * @typedef {object} Action A button in a message.
 * @property {string} label
 * @property {() => void} run
 */

/**
 * @typedef {object} Message
 * @property {string} severity `error`, `warning` or `note`.
 * @property {string} text
 * @property {string} [file] The file that the message is about.
 * @property {number} [line] The line in that file, counted from 1.
 * @property {Action[]} [actions]
 */

/** A line that a message quotes from a file, and the line with the mark under it. */
export const QUOTATION = /\n( *\d+ \| .*\n +\| *\^)\n?/;

const list = element("messages", HTMLElement);
/** @type {Message[]} */
let remarks = [];
/** @type {Message[]} */
let findings = [];

/** @param {Message} message */
function render({ severity, text, actions = [] }) {
  const [head, quotation, ...help] = text.split(QUOTATION);
  const item = create("div", head, severity);
  for (const { label, run } of actions) {
    item.appendChild(create("button", label)).addEventListener("click", run);
  }
  if (quotation) item.append(create("pre", quotation), help.join("").trim());
  return item;
}

function renderAll() {
  list.replaceChildren(...[...remarks, ...findings].map(render));
  list.scrollTop = 0;
}

/** @param {Message[]} messages Replace the last remarks. */
export function showRemarks(...messages) {
  if (!remarks.length && !messages.length) return;
  remarks = messages;
  renderAll();
}

/** @param {Message} message Follows the last remarks. */
export function addRemark(message) {
  showRemarks(...remarks, message);
}

/** @param {Message[]} messages Replace the last findings. */
export function showFindings(messages) {
  findings = messages;
  renderAll();
}

/** @param {Message[]} messages */
export function hasError(messages) {
  return messages.some((message) => message.severity === "error");
}
