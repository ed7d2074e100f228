// The material that is being edited, and those that it has replaced. Every change is kept at once.

import * as storage from "./storage.js";

/** @typedef {import("./storage.js").Material} Material */

const MOST_EARLIER_VERSIONS = 10;

/** @param {string} text */
function checksum(text) {
  let sum = 0;
  for (let index = 0; index < text.length; index += 1) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return sum;
}

/** Sends a `change` event whenever any of its state changes. */
export class Draft extends EventTarget {
  #kept = storage.read();
  /** The demo's own ground, which is empty until the program has loaded. */
  demoText = "";
  /** @type {"" | "full" | "blocked"} What kept the last change out of the storage. */
  storageFault = "";
  /** @type {string | undefined} The text that was last downloaded. */
  downloaded;

  /** @returns {Material} */
  get material() {
    return this.#kept.edit ?? { name: storage.DEMO_NAME, text: this.demoText };
  }

  get earlier() {
    return this.#kept.earlier;
  }

  get isEdited() {
    return this.#kept.edit !== null;
  }

  /** Whether the edit was made to the ground of another version of the demo. */
  get isOfOlderDemo() {
    const { edit, demo } = this.#kept;
    return edit?.name === storage.DEMO_NAME && demo !== undefined && demo !== checksum(this.demoText);
  }

  /** Whether closing the page would lose work. */
  get isAtRisk() {
    const latest = this.#kept.edit ?? this.earlier[0];
    return Boolean(this.storageFault && latest) && latest.text !== this.downloaded;
  }

  /** @param {string} text */
  setDemo(text) {
    this.demoText = text;
    this.#announce();
  }

  /** @param {string} text What the user has typed. */
  edit(text) {
    this.#set({ name: this.material.name, text });
  }

  /**
   * Puts another material in the editor. The edit that was there moves to the earlier versions.
   * @param {Material | null} material Null for the demo's own ground.
   */
  replace(material) {
    this.#shelve(this.#kept.edit);
    this.#kept.earlier = this.earlier.filter((version) => version.text !== material?.text);
    this.#kept.demo = undefined;
    this.#set(material && { name: material.name, text: material.text });
  }

  /**
   * Takes over what another tab has kept, unless that would lose work in this tab.
   * @returns {boolean} Whether there was anything to take.
   */
  followOtherTab() {
    if (this.storageFault || !storage.hasChanged()) return false;
    this.#kept = storage.read();
    this.#announce();
    return true;
  }

  /** @param {Material | null} material */
  #set(material) {
    // An edit from another tab that this tab has not followed is about to be overwritten.
    if (storage.hasChanged()) this.#shelve(storage.read().edit);
    const isDemo = material?.name === storage.DEMO_NAME && material.text === this.demoText;
    if (!this.isEdited && this.demoText) this.#kept.demo = checksum(this.demoText);
    this.#kept.edit = isDemo ? null : material;
    this.storageFault = storage.write(this.#kept);
    this.#announce();
  }

  /** @param {Material | null} material */
  #shelve(material) {
    if (!material) return;
    const others = this.earlier.filter((version) => version.text !== material.text);
    this.#kept.earlier = [{ ...material, time: Date.now() }, ...others].slice(0, MOST_EARLIER_VERSIONS);
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }
}
