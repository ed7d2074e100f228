// Flying by keys. They go by their place, so W A S D lie together on any keyboard.

const FORWARD = { more: ["KeyW", "ArrowUp"], less: ["KeyS", "ArrowDown"] };
const RIGHT = { more: ["KeyD", "ArrowRight"], less: ["KeyA", "ArrowLeft"] };
const UP = { more: ["KeyE", "PageUp"], less: ["KeyQ", "PageDown"] };
const ALL = [FORWARD, RIGHT, UP].flatMap(({ more, less }) => [...more, ...less]);
/** How many times as fast the camera flies with Shift. */
const HURRY = 5;

/**
 * @param {import("../pkg/corrie_web.js").Viewer} viewer
 * @param {HTMLCanvasElement} canvas
 * @returns {(seconds: number) => void} Flies for one frame, as the keys say.
 */
export function listenToKeys(viewer, canvas) {
  /** @type {Set<string>} */
  const held = new Set();
  /** @type {Set<string>} The keys that went down since the last frame. A tap can be shorter than a slow frame. */
  const tapped = new Set();
  let hurries = false;

  canvas.addEventListener("keydown", (event) => {
    hurries = event.shiftKey;
    // Shortcuts are not for flying, and macOS reports no release of a key while Cmd is down.
    if (event.ctrlKey || event.metaKey || event.altKey) return held.clear();
    if (!ALL.includes(event.code)) return;
    event.preventDefault();
    held.add(event.code);
    tapped.add(event.code);
  });
  canvas.addEventListener("keyup", (event) => {
    hurries = event.shiftKey;
    held.delete(event.code);
  });
  canvas.addEventListener("blur", () => held.clear());

  /** @param {string} code */
  const isDown = (code) => held.has(code) || tapped.has(code);
  /** @param {{ more: string[], less: string[] }} keys */
  const axis = ({ more, less }) => Number(more.some(isDown)) - Number(less.some(isDown));
  return (seconds) => {
    if (held.size || tapped.size) viewer.fly(axis(FORWARD), axis(RIGHT), axis(UP), hurries ? seconds * HURRY : seconds);
    tapped.clear();
  };
}
