// A click plays from a note. A drag, a shift-click, or a long press and then a tap loops bars.

const DRAG = 8; // pixels
const LONG_PRESS = 450; // ms
const LAPSE = 5000; // ms for which a long press waits for its tap

/**
 * @param {import("./staff.js").Staff} staff
 * @param {{play(offset: number): void, loop(first: number, last: number): void, hold?(isHeld: boolean): void}} player
 * `hold` is told when a long press starts to wait for its tap, and when it stops.
 */
export function listenForGestures(staff, player) {
  const gesture = {
    /** @type {{offset: number, last: number, x: number, y: number, isDrag: boolean}?} */
    pressed: null,
    /** @type {number?} the note last clicked, from which a shift-click loops */
    anchor: null,
    isHeld: false, // a long press has marked the anchor
    /** While this holds, the shading is the gesture's and not the player's. */
    get isChoosing() {
      return this.isHeld || Boolean(this.pressed?.isDrag);
    },
  };
  let [holding, lapsing] = [0, 0];
  const hold = (/** @type {boolean} */ isHeld) => {
    clearTimeout(lapsing);
    if (gesture.isHeld === isHeld) return;
    gesture.isHeld = isHeld;
    if (!isHeld) staff.shadeLoop([]);
    player.hold?.(isHeld);
  };
  const release = () => {
    clearTimeout(holding);
    clearTimeout(lapsing);
    gesture.pressed = null;
    if (gesture.isHeld) lapsing = setTimeout(() => hold(false), LAPSE); // scrolling to the last bar starts it again
  };

  // Whatever else the user does ends the wait.
  addEventListener("keydown", () => hold(false), true);
  addEventListener("click", ({ target }) => (target instanceof Node && staff.box.contains(target)) || hold(false), true);

  // A click acts as the button goes down, since waiting for its release would be heard as a delay.
  // A finger may be starting to scroll, so it does wait.
  staff.box.addEventListener("pointerdown", (event) => {
    const offset = event.button ? null : staff.offsetAt(event);
    if (offset === null) return;
    if (event.shiftKey) return player.loop(gesture.anchor ?? staff.firstLit() ?? offset, offset);
    gesture.pressed = { offset, last: offset, x: event.clientX, y: event.clientY, isDrag: false };
    if (event.pointerType !== "touch") {
      gesture.anchor = offset;
      hold(false);
      staff.box.setPointerCapture(event.pointerId); // as a finger is, so that a drag can end anywhere
      return player.play(offset);
    }
    holding = setTimeout(() => {
      Object.assign(gesture, { pressed: null, anchor: offset });
      hold(true);
      staff.shadeBetween(offset, offset);
    }, LONG_PRESS);
  });

  staff.box.addEventListener("pointermove", (event) => {
    const { pressed } = gesture;
    if (!pressed || Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) <= DRAG) return;
    clearTimeout(holding);
    pressed.last = staff.offsetAt(event) ?? pressed.last;
    pressed.isDrag ||= pressed.last !== pressed.offset;
    if (pressed.isDrag) staff.shadeBetween(pressed.offset, pressed.last);
  });

  staff.box.addEventListener("pointercancel", release);
  staff.box.addEventListener("contextmenu", (event) => gesture.isHeld && event.preventDefault());
  staff.box.addEventListener("pointerup", (event) => {
    const { pressed, anchor, isHeld } = gesture;
    release();
    if (!pressed) return;
    hold(false);
    if (pressed.isDrag) player.loop(pressed.offset, pressed.last);
    else if (isHeld) player.loop(anchor ?? pressed.offset, pressed.offset);
    else if (event.pointerType === "touch") player.play(pressed.offset);
  });
  return gesture;
}
