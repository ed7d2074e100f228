// Draws for as long as the page lives, through any loss of the context.

import { element } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { describe, showNotice } from "./notice.js";
import { listenToPointers } from "./pointers.js";
import { inPageTerms } from "./wording.js";

/** After a stall the camera does not leap. */
const LONGEST_STEP_SECONDS = 0.25;

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {(now: number) => void} Counts a frame, and shows the rate once a second.
 */
function frameCounter(gl) {
  const names = gl.getExtension("WEBGL_debug_renderer_info");
  const speed = element("speed", HTMLElement);
  const driver = names ? String(gl.getParameter(names.UNMASKED_RENDERER_WEBGL)) : "WebGL 2";
  let since = performance.now();
  let frames = 0;
  return (now) => {
    frames += 1;
    if (now - since < 1000) return;
    const rate = ((frames * 1000) / (now - since)).toFixed(0);
    speed.textContent = `${rate} frames a second at ${gl.canvas.width} x ${gl.canvas.height}, on ${driver}`;
    since = now;
    frames = 0;
  };
}

/**
 * @param {import("../pkg/corrie_web.js").Viewer} viewer
 * @param {HTMLCanvasElement} canvas
 * @param {WebGL2RenderingContext} gl
 */
export function keepDrawing(viewer, canvas, gl) {
  // `?time=0` stops water, clouds and grass, to compare pictures.
  const fixedTime = new URLSearchParams(location.search).get("time");
  const fly = listenToKeys(viewer, canvas);
  const countFrame = frameCounter(gl);
  listenToPointers(viewer, canvas);
  viewer.attach(gl);
  canvas.addEventListener("webglcontextlost", (event) => {
    // Otherwise the browser never gives it back.
    event.preventDefault();
    viewer.detach();
    showNotice("The browser has taken the GPU away. Waiting to get it back; your edits are kept.");
  });
  canvas.addEventListener("webglcontextrestored", () => viewer.attach(gl));

  let last = performance.now();
  /** @param {number} now */
  const frame = (now) => {
    requestAnimationFrame(frame);
    if (gl.isContextLost()) return;
    // One pixel for each CSS pixel: a dense screen would ask four times the work of a weak GPU.
    const width = Math.max(canvas.clientWidth, 1);
    const height = Math.max(canvas.clientHeight, 1);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    try {
      fly(Math.min((now - last) / 1000, LONGEST_STEP_SECONDS));
      const done = viewer.draw(width, height, fixedTime === null ? now / 1000 : Number(fixedTime));
      showNotice(done < 1 ? "Preparing shaders and textures" : "", done);
      canvas.dataset.settled = String(viewer.isSettled);
    } catch (error) {
      if (!gl.isContextLost()) showNotice(inPageTerms(describe(error)));
    }
    last = now;
    countFrame(now);
  };
  requestAnimationFrame(frame);
}
