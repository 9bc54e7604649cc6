// Tells a turn of a knob from a tap, and from a scroll that happens to start on it.

const FULL_TRAVEL_PX = 220;
const FINE_RATIO = 0.1;
const MOUSE_SLOP_PX = 3;
const TOUCH_SLOP_PX = 10;

/**
 * @typedef {object} Turnable
 * @property {() => number} position From 0 to 1.
 * @property {(position: number) => void} turn
 * @property {() => void} [tap]
 * @property {() => number} [travelPx] How far a drag must go from one end to the other.
 */

/**
 * A finger must set off sideways, as up and down belong to scrolling.
 * @param {PointerEvent} start
 * @param {PointerEvent} now
 */
function beginsTurn(start, now) {
  const across = Math.abs(now.clientX - start.clientX);
  const along = Math.abs(now.clientY - start.clientY);
  if (start.pointerType === 'mouse') return Math.max(across, along) >= MOUSE_SLOP_PX;
  return across >= TOUCH_SLOP_PX && across > 1.5 * along;
}

/** @type {Set<EventTarget | null>} */
const beingTurned = new Set();

/**
 * Left to Chromium, a quick turn ends as a fling, and the next tap anywhere only stops that fling: even one on Mute.
 * @param {TouchEvent} event
 */
function claimTurn(event) {
  if (beingTurned.has(event.currentTarget) && event.cancelable) event.preventDefault();
}

/**
 * Follows one pointer until it is lifted, or the browser takes it for a scroll.
 * @param {HTMLElement} node
 * @param {PointerEvent} start
 * @param {Turnable} knob
 */
function follow(node, start, knob) {
  const origin = knob.position();
  let position = origin;
  /** @type {PointerEvent | undefined} */
  let last;
  node.setPointerCapture(start.pointerId);
  node.onpointermove = (now) => {
    if (now.pointerId !== start.pointerId) return;
    if (!last && !beginsTurn(start, now)) return;
    beingTurned.add(node);
    last ??= start.pointerType === 'mouse' ? start : now;
    const pixels = now.clientX - last.clientX - (now.clientY - last.clientY);
    position += (pixels / (knob.travelPx?.() ?? FULL_TRAVEL_PX)) * (now.shiftKey ? FINE_RATIO : 1);
    position = Math.min(1, Math.max(0, position));
    last = now;
    knob.turn(position);
  };
  node.onpointerup = node.onpointercancel = (end) => {
    if (end.pointerId !== start.pointerId) return;
    node.onpointermove = node.onpointerup = node.onpointercancel = null;
    beingTurned.delete(node);
    if (end.type === 'pointerup' && !last) knob.tap?.();
    if (end.type === 'pointercancel' && last) knob.turn(origin);
  };
}

/**
 * The wheel is left alone: it only ever scrolls.
 * @param {HTMLElement} node
 * @param {Turnable} knob
 */
export function makeTurnable(node, knob) {
  node.addEventListener('touchmove', claimTurn, { passive: false });
  node.onpointerdown = (event) => {
    if (event.button === 0) follow(node, event, knob);
  };
}
