// Looking and flying by mouse, wheel and fingers.

/** @typedef {{ x: number, y: number }} Point */

const RADIANS_PER_PIXEL = 0.003;
// The camera's speed depends on its height, so a gesture is worth some seconds of flight.
const SECONDS_PER_WHEEL_PIXEL = 0.0025;
const MOST_SECONDS_PER_WHEEL_STEP = 0.25;
const SECONDS_PER_DRAGGED_PIXEL = 0.004;
const SECONDS_PER_PINCHED_PIXEL = 0.012;

/**
 * @param {import("../pkg/corrie_web.js").Viewer} viewer
 * @param {HTMLCanvasElement} canvas
 */
export function listenToPointers(viewer, canvas) {
  /** @type {Map<number, Point>} Where each pointer that is down was last. */
  const pointers = new Map();

  /**
   * Two fingers drag the land along, and bring it nearer as they spread.
   * @param {Point} from
   * @param {Point} to
   * @param {Point} other The finger that has not moved.
   */
  const moveAndPinch = (from, to, other) => {
    const spread = Math.hypot(to.x - other.x, to.y - other.y) - Math.hypot(from.x - other.x, from.y - other.y);
    // The middle between the fingers moves half as far as one of them.
    const right = ((from.x - to.x) / 2) * SECONDS_PER_DRAGGED_PIXEL;
    const up = ((to.y - from.y) / 2) * SECONDS_PER_DRAGGED_PIXEL;
    viewer.fly(spread * SECONDS_PER_PINCHED_PIXEL, right, up, 1);
  };

  canvas.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const to = { x: event.clientX, y: event.clientY };
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((point) => point !== to);
    if (other) return moveAndPinch(from, to, other);
    // A mouse turns the head, while a finger holds on to the land.
    const rate = event.pointerType === "touch" ? -RADIANS_PER_PIXEL : RADIANS_PER_PIXEL;
    viewer.turn((to.x - from.x) * rate, (from.y - to.y) * rate);
  });
  /** @param {PointerEvent} event */
  const lift = (event) => pointers.delete(event.pointerId);
  canvas.addEventListener("pointerup", lift);
  canvas.addEventListener("pointercancel", lift);
  // A menu would swallow the release of its button.
  canvas.addEventListener("contextmenu", () => pointers.clear());

  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A touchpad sends many small steps, and a wheel a few large ones.
      const isInPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
      const seconds = isInPixels ? Math.abs(event.deltaY) * SECONDS_PER_WHEEL_PIXEL : Infinity;
      viewer.fly(-Math.sign(event.deltaY), 0, 0, Math.min(seconds, MOST_SECONDS_PER_WHEEL_STEP));
    },
    { passive: false },
  );
}
