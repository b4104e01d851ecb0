// Turning and zooming the sphere, by mouse, fingers or keys.

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./view.js").View} view
 * @param {() => void} changed
 */
export function steer(canvas, view, changed) {
  /** @type {Map<number, PointerEvent>} */
  const held = new Map();
  /** @type {(a: PointerEvent, b: PointerEvent) => number} */
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => held.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const before = held.get(event.pointerId);
    if (!before) return;
    const other = [...held.values()].find((finger) => finger !== before);
    if (other) view.magnify(apart(event, other) / apart(before, other));
    else view.drag(event.clientX - before.clientX, event.clientY - before.clientY);
    held.set(event.pointerId, event);
    changed();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    view.magnify(Math.exp(-event.deltaY / (event.deltaMode === event.DOM_DELTA_PIXEL ? 500 : 15)));
    changed();
  };
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => view.drag(-30, 0),
    ArrowRight: () => view.drag(30, 0),
    ArrowUp: () => view.drag(0, -30),
    ArrowDown: () => view.drag(0, 30),
    "+": () => view.magnify(1.25),
    "=": () => view.magnify(1.25),
    "-": () => view.magnify(0.8),
  };
  canvas.onkeydown = (event) => {
    const act = keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
    changed();
  };
}
