// Starts the page. The editor and the files' listeners come first, so that nothing done during the download is lost.

import { element, painted } from "./js/dom.js";
import { Draft } from "./js/draft.js";
import { keepDrawing } from "./js/drawing.js";
import { listenToEditing } from "./js/editing.js";
import { followPointer } from "./js/focus.js";
import { describe, showFailure, showNotice } from "./js/notice.js";
import { listenToFiles } from "./js/opening.js";
import { loadProgram } from "./js/program.js";
import { listenToSaving } from "./js/saving.js";
import { Stage } from "./js/stage.js";

const canvas = element("view", HTMLCanvasElement);
const draft = new Draft();
const stage = new Stage(draft);

/** @returns {Promise<import("./js/program.js").Program>} */
async function start() {
  const gl = canvas.getContext("webgl2", { alpha: false, antialias: false });
  if (!gl) {
    throw new Error(
      "This browser gives no WebGL 2. It may be switched off, or blocked for this graphics driver. " +
        "Try another browser or a newer driver; the corrie command needs no browser.",
    );
  }
  const program = await loadProgram();
  draft.setDemo(program.demoMaterial());
  showNotice("Reading the valley", NaN);
  await painted();

  const viewer = new program.Viewer();
  const quality = element("quality", HTMLSelectElement);
  viewer.setQuality(quality.value);
  quality.addEventListener("change", () => viewer.setQuality(quality.value));
  stage.start(viewer, new program.Files());
  keepDrawing(viewer, canvas, gl);
  if (document.activeElement === document.body) canvas.focus();
  return program;
}

listenToEditing(draft, stage);
listenToSaving(draft, stage);
followPointer(canvas);
const started = start();
listenToFiles(draft, stage, started);
started.catch((error) => showFailure(describe(error)));
