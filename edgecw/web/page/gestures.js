// A touch, a drag, a pinch or a turn of the wheel on an element.

const DRAG_PX = 8;

/** `tap(x, y)` is in pixels. `pan(places)` and `zoom(factor, place)` count the element's width as 1. */
export function onGestures(element, { tap, pan, zoom }) {
  const fingers = new Map(); // the x of each
  let startX = 0;
  let isTap = false;
  const middle = () => [...fingers.values()].reduce((sum, x) => sum + x) / fingers.size;
  const spread = () => Math.max(Math.max(...fingers.values()) - Math.min(...fingers.values()), 20);

  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, (startX = event.offsetX));
    isTap = fingers.size === 1;
  });
  element.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId) || (isTap && Math.abs(event.offsetX - startX) < DRAG_PX)) return;
    isTap = false;
    const [oldMiddle, oldSpread] = [middle(), spread()];
    fingers.set(event.pointerId, event.offsetX);
    pan((oldMiddle - middle()) / element.clientWidth);
    if (fingers.size > 1) zoom(spread() / oldSpread, middle() / element.clientWidth);
  });
  element.addEventListener("pointerup", (event) => {
    if (fingers.delete(event.pointerId) && isTap) tap(event.offsetX, event.offsetY);
  });
  element.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const px = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan((event.deltaX * px) / element.clientWidth);
      else zoom(2 ** ((-event.deltaY * px) / 250), event.offsetX / element.clientWidth);
    },
    { passive: false },
  );
}
