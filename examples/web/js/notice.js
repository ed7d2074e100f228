// The notice that covers the picture while there is none to see.

import { element } from "./dom.js";

const notice = element("notice", HTMLElement);
const noticeText = element("notice-text", HTMLElement);
const progress = element("progress", HTMLProgressElement);
const retry = element("retry", HTMLButtonElement);
retry.addEventListener("click", () => location.reload());

/** Once the program has crashed, every call to it fails, in words that would hide the cause. */
let hasCrashed = false;

/**
 * Shows a notice, or with no `text` takes it away.
 * @param {string} text
 * @param {number} [done] From 0 to 1; NaN where that is not known.
 */
export function showNotice(text, done) {
  notice.hidden = !text;
  retry.hidden = true;
  if (noticeText.textContent !== text) noticeText.textContent = text;
  progress.hidden = done === undefined;
  if (done !== undefined && Number.isFinite(done)) progress.value = done;
  else progress.removeAttribute("value");
}

/**
 * Says why the page cannot start, and offers to load it again.
 * @param {string} text
 */
export function showFailure(text) {
  showNotice(text);
  retry.hidden = false;
}

/**
 * @param {unknown} error
 * @returns {string}
 */
export function describe(error) {
  hasCrashed ||= error instanceof WebAssembly.RuntimeError;
  if (hasCrashed) return "corrie has stopped, perhaps for lack of memory. Reload the page.";
  return error instanceof Error ? error.message : String(error);
}
