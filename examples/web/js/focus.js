// Gives the keys to the picture while the pointer is over it, and back to the field that had them when it returns.

/** A mouse that is nudged by less than this, in pixels, does not take the keys from someone who is typing. */
const LEAST_TRAVEL = 12;

/** @param {HTMLCanvasElement} canvas */
export function followPointer(canvas) {
  /** @type {HTMLElement | null} The field that the pointer took the keys from. */
  let lender = null;
  /** @type {{ x: number, y: number } | null} */
  let pointer = null;
  /** @type {{ x: number, y: number } | null} Where the pointer was when a key was last pressed. */
  let rest = null;
  /** @type {Set<string>} The keys that are down over the picture. In a field they would go on repeating. */
  const held = new Set();

  addEventListener("keydown", (event) => {
    rest = pointer;
    if (event.key === "Escape" && !event.isComposing) canvas.focus();
  });
  canvas.addEventListener("keydown", (event) => held.add(event.code));
  canvas.addEventListener("keyup", (event) => held.delete(event.code));
  canvas.addEventListener("blur", () => held.clear());

  addEventListener("pointermove", (event) => {
    pointer = { x: event.clientX, y: event.clientY };
    const isNudge = rest && Math.hypot(pointer.x - rest.x, pointer.y - rest.y) < LEAST_TRAVEL;
    // With a button down, the pointer is selecting text or turning the camera.
    if (event.pointerType === "touch" || event.buttons || isNudge) return;
    const active = document.activeElement;
    if (event.target === canvas && active !== canvas) {
      lender = active instanceof HTMLTextAreaElement || active instanceof HTMLInputElement ? active : null;
      canvas.focus();
    } else if (lender && event.target === lender && active === canvas && !held.size) {
      lender.focus({ preventScroll: true });
    }
  });
  canvas.addEventListener("pointerdown", () => {
    // A click means to stay. On a phone it also puts the keyboard away.
    lender = null;
    canvas.focus();
  });
}
