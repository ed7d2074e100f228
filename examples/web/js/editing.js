// Ties the editor and its buttons to the draft: typing, Reset, earlier versions, and other tabs.

import { element } from "./dom.js";
import { field, showText } from "./editor.js";
import { addRemark, showRemarks } from "./messages.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./stage.js").Stage} Stage */

const resetButton = element("reset", HTMLButtonElement);
const earlierMenu = element("earlier", HTMLSelectElement);
const status = element("keeping", HTMLElement);

/** @param {Draft} draft */
function statusOf(draft) {
  if (draft.storageFault) return `Not kept: the browser's storage is ${draft.storageFault}. Use Download.`;
  return draft.isEdited ? "Your edit is kept in this browser." : "Change a Tint or sunDir, and the picture follows.";
}

/** @param {Draft} draft */
function render(draft) {
  showText(draft.material.text);
  field.disabled = !draft.isEdited && !draft.demoText;
  element("material-name", HTMLElement).textContent = draft.material.name;
  resetButton.disabled = !draft.isEdited;
  status.textContent = statusOf(draft);
  status.classList.toggle("warning", Boolean(draft.storageFault));

  const versions = draft.earlier.map(({ name, time }) => new Option(`${name}, ${new Date(time).toLocaleString()}`));
  earlierMenu.replaceChildren(new Option("Earlier"), ...versions);
  earlierMenu.disabled = !versions.length;
}

/**
 * Puts a material in the editor and shows it. If that displaces an edit, the remark offers to bring the edit back.
 * @param {Draft} draft
 * @param {Stage} stage
 * @param {import("./storage.js").Material | null} material Null for the demo's own ground.
 * @param {string} remark
 */
export function replaceMaterial(draft, stage, material, remark) {
  const displaced = draft.isEdited && draft.material.text !== material?.text ? draft.material : null;
  draft.replace(material);
  if (displaced) {
    const undo = () => replaceMaterial(draft, stage, displaced, "Your edit is back.");
    const text = `${remark} What it has replaced is under “Earlier”.`;
    showRemarks({ severity: "note", text, actions: [{ label: "Undo", run: undo }] });
  } else {
    showRemarks({ severity: "note", text: remark });
  }
  stage.showMaterial();
}

/**
 * @param {Draft} draft
 * @param {Stage} stage
 */
export function listenToEditing(draft, stage) {
  render(draft);
  draft.addEventListener("change", () => render(draft));
  // The first change is the arrival of the demo's ground, unless the user types before that.
  draft.addEventListener("change", function remarkOnAge() {
    if (!draft.demoText) return;
    draft.removeEventListener("change", remarkOnAge);
    const text = "The demo has changed since this edit was made. Reset shows its new ground, and keeps your edit.";
    if (draft.isOfOlderDemo) addRemark({ severity: "note", text });
  });

  field.addEventListener("input", () => {
    draft.edit(field.value);
    showRemarks();
    stage.followEditSoon();
  });
  resetButton.addEventListener("click", () => replaceMaterial(draft, stage, null, "This is the demo's own ground."));
  earlierMenu.addEventListener("change", () => {
    const version = draft.earlier[earlierMenu.selectedIndex - 1];
    if (version) replaceMaterial(draft, stage, version, `Your earlier ${version.name} is back.`);
  });

  const followOtherTab = () => {
    if (!draft.followOtherTab()) return;
    showRemarks({ severity: "note", text: "The material was changed in another tab, and this tab has followed." });
    stage.followEditSoon();
  };
  addEventListener("storage", followOtherTab);
  // A tab that the browser has frozen hears of no changes.
  document.addEventListener("visibilitychange", followOtherTab);
  addEventListener("beforeunload", (event) => {
    if (draft.isAtRisk) event.preventDefault();
  });
}
