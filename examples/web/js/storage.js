// Keeps the edits in the browser's storage, which may be full, blocked, or written by another tab or version of the page.

/**
 * @typedef {object} Material
 * @property {string} name The file's name.
 * @property {string} text
 */

/** @typedef {Material & { time: number }} Version A material that was replaced at `time`, in milliseconds since 1970. */

/**
 * @typedef {object} Kept
 * @property {Material | null} edit Null while the demo's own ground is shown.
 * @property {Version[]} earlier The newest comes first.
 * @property {number} [demo] The checksum of the demo's ground when the edit began.
 */

export const DEMO_NAME = "terrain.material.xml";
const KEY = "corrie.material";

/** @type {string | null} What this tab last read or wrote. */
let known = null;

/** @returns {string | null} */
function stored() {
  try {
    return localStorage.getItem(KEY);
  } catch {
    // Blocked storage holds nothing. The first write reports the block.
    return null;
  }
}

/**
 * @param {unknown} value
 * @returns {value is Material}
 */
function isMaterial(value) {
  const { name, text } = Object(value);
  return typeof name === "string" && typeof text === "string";
}

/** @returns {Kept} */
export function read() {
  known = stored();
  if (!known) return { edit: null, earlier: [] };
  try {
    const { edit, earlier, demo } = JSON.parse(known);
    if ((edit === null || isMaterial(edit)) && earlier.every(isMaterial)) return { edit, earlier, demo };
  } catch {
    // What cannot be understood is dealt with below.
  }
  // The entry may still hold someone's work, so it goes into the editor as it is.
  return { edit: { name: DEMO_NAME, text: known }, earlier: [] };
}

/** Whether another tab has written since this tab last read or wrote. */
export function hasChanged() {
  return stored() !== known;
}

/**
 * Where there is no room for all the earlier versions, the oldest are left out, but never the newest.
 * @param {Kept} kept
 * @returns {"" | "full" | "blocked"} What is wrong with the storage, if nothing could be written.
 */
export function write(kept) {
  try {
    const entry = JSON.stringify(kept);
    localStorage.setItem(KEY, entry);
    known = entry;
    return "";
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "QuotaExceededError")) return "blocked";
    return kept.earlier.length > 1 ? write({ ...kept, earlier: kept.earlier.slice(0, -1) }) : "full";
  }
}
