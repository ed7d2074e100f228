// What the picture shows: the demo with the editor's material, or the user's own heightmap or scene.

import { element, painted } from "./dom.js";
import { goToLine, markLines } from "./editor.js";
import { hasError, showFindings, showRemarks } from "./messages.js";
import { describe } from "./notice.js";
import { chosenSettings, form } from "./settings.js";
import { DEMO_NAME } from "./storage.js";
import { asksForMore, inPageTerms } from "./wording.js";

/** @typedef {import("../pkg/corrie_web.js").Files} Files */
/** @typedef {import("../pkg/corrie_web.js").Viewer} Viewer */
/** @typedef {import("./messages.js").Message} Message */

/**
 * @typedef {object} Own A heightmap or a scene of the user's.
 * @property {string} name
 * @property {Files} files The file of that name, and those that came with it.
 */

const EDIT_DELAY_MS = 250;

/**
 * @param {() => import("../pkg/corrie_web.js").Finding[]} open
 * @returns {Message[]}
 */
function findingsOf(open) {
  try {
    return open().map((finding) => {
      const { severity, file, line, text } = finding;
      finding.free();
      return { severity, file, line, text: inPageTerms(text, file) };
    });
  } catch (error) {
    return [{ severity: "error", text: describe(error) }];
  }
}

export class Stage {
  #draft;
  /** @type {{ viewer: Viewer, companions: Files } | undefined} Absent until the program has loaded. */
  #loaded;
  #timer = 0;
  /** Whether the picture is of the demo. A failure to open leaves the picture as it was. */
  #picturesDemo = false;
  /** @type {Own | null} What the panel is about, in place of the editor. */
  own = null;
  /** @type {Message[]} The findings of the last opening. */
  findings = [];
  /** @type {string[]} The paths by which the last opening found files. */
  found = [];

  /** @param {import("./draft.js").Draft} draft */
  constructor(draft) {
    this.#draft = draft;
    element("demo", HTMLButtonElement).addEventListener("click", () => {
      showRemarks();
      this.showMaterial();
    });
    form.addEventListener("change", async () => {
      showRemarks({ severity: "note", text: `Reading ${this.own?.name}` });
      await painted();
      showRemarks();
      this.refresh();
    });
  }

  /**
   * @param {Viewer} viewer
   * @param {Files} companions For the files that the editor's material names.
   */
  start(viewer, companions) {
    this.#loaded = { viewer, companions };
    this.showMaterial();
  }

  /** The files that the editor's material may name. */
  get companions() {
    return this.#loaded?.companions;
  }

  /**
   * @param {string} material The name of the ground's file.
   * @returns {string | undefined} A scene file for the demo as it is seen now, if the material needs one.
   */
  sceneFor(material) {
    return this.#loaded?.viewer.sceneFor(material);
  }

  /** Opens again whatever the panel is about. */
  refresh() {
    if (this.own) this.#report(this.#open(this.own, chosenSettings()));
    else this.showMaterial();
  }

  /** Shows the editor's material once the typing has paused, and the tab can be seen. */
  followEditSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => requestAnimationFrame(() => this.own || this.showMaterial()), EDIT_DELAY_MS);
  }

  /** Shows the demo with the editor's material. */
  showMaterial() {
    clearTimeout(this.#timer);
    if (!this.#loaded) return;
    const { viewer, companions } = this.#loaded;
    const { name, text } = this.#draft.material;
    this.#setOwn(null);
    const findings = findingsOf(() => viewer.openMaterial(name, text, companions, this.#picturesDemo));
    this.found = companions.takeFound();
    if (hasError(findings) && !this.#picturesDemo) {
      // There is no earlier picture of the demo to stand in while the edit is mended.
      findingsOf(() => viewer.openMaterial(DEMO_NAME, this.#draft.demoText, companions, false));
      companions.takeFound();
      findings.push({ severity: "note", text: "The picture shows the demo's own ground until that is mended." });
    }
    this.#picturesDemo = true;

    const inEditor = findings.filter((finding) => finding.file === name);
    for (const finding of inEditor) {
      const { line } = finding;
      if (line) finding.actions = [{ label: `Go to line ${line}`, run: () => goToLine(line) }];
    }
    markLines(inEditor);
    this.#report(findings);
  }

  /**
   * Shows a heightmap or a scene. One that fails takes over the panel only if a setting or another file may mend it.
   * @param {Own} own
   * @returns {boolean} Whether the panel is now about `own`.
   */
  showOwn(own) {
    const findings = this.#open(own, []);
    if (hasError(findings) && !findings.some((finding) => asksForMore(finding.text))) {
      showRemarks(...findings);
      own.files.free();
      return false;
    }
    form.reset();
    this.#setOwn(own);
    this.#report(findings);
    return true;
  }

  /**
   * @param {Own} own
   * @param {string[]} settings
   */
  #open({ name, files }, settings) {
    const findings = findingsOf(() => this.#loaded?.viewer.openFile(name, files, settings) ?? []);
    this.found = files.takeFound();
    if (!hasError(findings)) this.#picturesDemo = false;
    return findings;
  }

  /** @param {Own | null} own */
  #setOwn(own) {
    this.own?.files.free();
    this.own = own;
    element("editing", HTMLElement).hidden = Boolean(own);
    element("own", HTMLElement).hidden = !own;
    element("own-name", HTMLElement).textContent = own?.name ?? "";
  }

  /** @param {Message[]} findings */
  #report(findings) {
    this.findings = findings;
    showFindings(findings);
  }
}
