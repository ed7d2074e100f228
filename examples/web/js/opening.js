// Opens the files that are dropped on the page or chosen in it. None is passed over without a word.

import { element, painted } from "./dom.js";
import { replaceMaterial } from "./editing.js";
import { addRemark, hasError, showRemarks } from "./messages.js";
import { describe } from "./notice.js";
import { PATH_ATTRIBUTE, chief, identify, lastPart, pathsIn } from "./sorting.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./program.js").Program} Program */
/** @typedef {import("./sorting.js").Dropped} Dropped */
/** @typedef {import("./stage.js").Stage} Stage */

/** A page has at most 4 GB, and a heightmap needs several times its file's size. */
const MOST_MEGABYTES = 256;
const MOST_FILES = 256;
/** A longer text would make typing slow, and would not fit in the browser's storage. */
const MOST_MATERIAL_MEGABYTES = 1;
/** The most names in one message. */
const MOST_NAMES = 5;

/** @param {{ name: string }[]} files */
function namesOf(files) {
  const more = files.length > MOST_NAMES ? ` and ${files.length - MOST_NAMES} more` : "";
  return files.slice(0, MOST_NAMES).map((file) => file.name).join(", ") + more;
}

/**
 * @param {File[]} files
 * @returns {Promise<Dropped[]>}
 */
async function readAll(files) {
  if (files.length > MOST_FILES) throw new Error(`${files.length} files are over the limit of ${MOST_FILES}.`);
  if (files.reduce((bytes, file) => bytes + file.size, 0) > MOST_MEGABYTES * 1e6) {
    throw new Error(`${namesOf(files)}: that is over the limit of ${MOST_MEGABYTES} MB.`);
  }
  const read = files.map(async (file) => {
    const buffer = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be read. If it is a folder, drop the files that are in it.`);
    });
    return identify(file.name, new Uint8Array(buffer));
  });
  return Promise.all(read);
}

class Opener {
  #draft;
  #stage;
  #program;

  /**
   * @param {Draft} draft
   * @param {Stage} stage
   * @param {Program} program
   */
  constructor(draft, stage, program) {
    this.#draft = draft;
    this.#stage = stage;
    this.#program = program;
  }

  /** @param {Dropped[]} files */
  open(files) {
    const stage = this.#stage;
    const main = chief(files);
    showRemarks();
    if (!main && !stage.own) {
      throw new Error(`${namesOf(files)} can only describe a heightmap. Drop it together with that heightmap.`);
    } else if (!main || this.#isWanted(main)) {
      for (const { name, bytes } of files) (stage.own?.files ?? stage.companions)?.add(name, bytes);
      stage.refresh();
    } else if (main.kind === "material") {
      this.#openMaterial(main, files);
    } else if (!this.#openOwn(main, files)) {
      return;
    }
    // A load that fails may have stopped before it came to a file.
    if (hasError(stage.findings)) return;
    const used = new Set(stage.found.map(lastPart));
    const unused = files.filter((file) => !used.has(lastPart(file.name)));
    const shown = stage.own?.name ?? this.#draft.material.name;
    const text = `Left out, since ${shown} has no use for it: ${namesOf(unused)}. The page opens one file at a time, with those that belong to it.`;
    if (unused.length) addRemark({ severity: "warning", text });
  }

  /**
   * Whether what is open names this file, so that it is no heightmap or material in its own right.
   * @param {Dropped} file
   */
  #isWanted(file) {
    const { own, findings } = this.#stage;
    const paths = own ? [] : pathsIn(this.#draft.material.text);
    for (const { text } of findings) paths.push(/cannot find [^`]*`([^`]+)`/.exec(text)?.[1] ?? "");
    return paths.map(lastPart).includes(lastPart(file.name));
  }

  /**
   * @param {Dropped} material
   * @param {Dropped[]} files
   */
  #openMaterial(material, files) {
    if (material.bytes.length > MOST_MATERIAL_MEGABYTES * 1e6) {
      throw new Error(`${material.name} is over the editor's limit of ${MOST_MATERIAL_MEGABYTES} MB.`);
    }
    const companions = files.filter((file) => file !== material);
    for (const { name, bytes } of companions) this.#stage.companions?.add(name, bytes);

    // A copy of the demo's files names its textures by paths that lead nowhere in a browser.
    const dropped = new Set(companions.map((file) => lastPart(file.name)));
    const builtIn = new Set(pathsIn(material.text).filter((path) => !dropped.has(lastPart(path)) && this.#program.isBuiltIn(path)));
    const text = material.text.replace(PATH_ATTRIBUTE, (whole, start, _quote, path) => (builtIn.has(path) ? `${start}builtin:${path}` : whole));

    replaceMaterial(this.#draft, this.#stage, { name: material.name, text }, `${material.name} is in the editor.`);
    if (builtIn.size) {
      const paths = namesOf([...builtIn].map((name) => ({ name })));
      const remark = `The demo's own files stand in for ${paths}, so those paths now start with builtin:. To use yours, drop them together with the material.`;
      addRemark({ severity: "note", text: remark });
    }
  }

  /**
   * @param {Dropped} main A heightmap or a scene.
   * @param {Dropped[]} dropped
   * @returns {boolean} Whether the panel is now about `main`.
   */
  #openOwn(main, dropped) {
    const files = new this.#program.Files();
    for (const { name, bytes } of dropped) files.add(name, bytes);
    const isShown = this.#stage.showOwn({ name: main.name, files });
    if (isShown && main.kind === "scene") {
      addRemark({ severity: "note", text: "A scene is shown as it is. To edit one of its materials, drop that alone." });
    }
    return isShown;
  }
}

/**
 * @param {Draft} draft
 * @param {Stage} stage
 * @param {Promise<Program>} started Files that come before the page has started wait for it.
 */
export function listenToFiles(draft, stage, started) {
  let queue = Promise.resolve();
  /** @param {File[]} files */
  const open = (files) => {
    if (!files.length) return;
    const text = stage.companions ? `Reading ${namesOf(files)}` : `${namesOf(files)} will open once the page has loaded.`;
    showRemarks({ severity: "note", text });
    queue = queue.then(async () => {
      try {
        const program = await started.catch(() => {
          throw new Error(`${namesOf(files)} cannot be opened, since the page has not started.`);
        });
        const dropped = await readAll(files);
        await painted();
        new Opener(draft, stage, program).open(dropped);
      } catch (error) {
        showRemarks({ severity: "error", text: describe(error) });
      }
    });
  };

  const chooser = element("file", HTMLInputElement);
  const openChosen = () => {
    open(Array.from(chooser.files ?? []));
    // Otherwise the same file could not be chosen again.
    chooser.value = "";
  };
  chooser.addEventListener("change", openChosen);
  // The chooser works before this script has arrived.
  openChosen();

  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open(Array.from(event.dataTransfer.files));
  });
}
