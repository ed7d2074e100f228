// Downloads the editor's material, with a scene that has `corrie view` show it as the page does.

import { element } from "./dom.js";
import { addRemark, hasError, showRemarks } from "./messages.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./stage.js").Stage} Stage */
/** @typedef {import("./storage.js").Material} TextFile */

/** A browser that asks where to save reads the file only after the answer. */
const LINK_LIFETIME_MS = 600_000;

/** @param {TextFile} file */
function download({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFETIME_MS);
}

/**
 * A name such as `valley-0314-150926`, from the date and time. A browser renames a file whose name is taken, which
 * would leave the scene naming an older download.
 */
function freshName() {
  const now = new Date();
  /** @param {number[]} numbers */
  const digits = (numbers) => numbers.map((number) => String(number).padStart(2, "0")).join("");
  return `valley-${digits([now.getMonth() + 1, now.getDate()])}-${digits([now.getHours(), now.getMinutes(), now.getSeconds()])}`;
}

/**
 * @param {Draft} draft
 * @param {Stage} stage
 */
function save(draft, stage) {
  if (stage.own) {
    const text = `${stage.own.name} is unchanged on your machine. To download the editor's material, go back to the demo.`;
    return showRemarks({ severity: "note", text });
  }
  if (!draft.isEdited && !draft.demoText) return showRemarks({ severity: "note", text: "There is nothing to download yet." });

  const stem = freshName();
  const material = { name: `${stem}.material.xml`, text: draft.material.text };
  // The work itself goes first: a browser may hold back a second file, and a crashed program gives no scene.
  download(material);
  draft.downloaded = material.text;
  stage.showMaterial();
  const sceneText = stage.sceneFor(material.name);
  if (sceneText) {
    const scene = { name: `${stem}.scene.xml`, text: sceneText };
    download(scene);
    const text = `Downloaded the material and its scene. With both in one folder, run:\ncorrie view ${scene.name}\nIf one has not come, get it again:`;
    const actions = [
      { label: "Material", run: () => download(material) },
      { label: "Scene", run: () => download(scene) },
    ];
    showRemarks({ severity: "note", text, actions });
  } else {
    showRemarks({ severity: "note", text: `Downloaded the material. To see it, run:\ncorrie view ${material.name}` });
  }
  const needed = stage.found.filter((path) => path !== draft.material.name);
  if (needed.length) addRemark({ severity: "note", text: `That folder also needs your ${needed.join(", ")}.` });
  if (hasError(stage.findings)) addRemark({ severity: "warning", text: "The material has an error, so it will not open until that is mended." });
}

/**
 * @param {Draft} draft
 * @param {Stage} stage
 */
export function listenToSaving(draft, stage) {
  element("download", HTMLButtonElement).addEventListener("click", () => save(draft, stage));
  addEventListener("keydown", (event) => {
    // On a keyboard with no Latin letters, the key's place counts.
    const isS = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === "s" : event.code === "KeyS";
    if (!isS || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
    event.preventDefault();
    if (!event.repeat) save(draft, stage);
  });
}
