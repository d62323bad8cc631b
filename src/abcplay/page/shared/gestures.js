// Clicking a note to play from it, and dragging over bars or shift-clicking to loop them.

const DRAG = 8; // pixels

/**
 * @param {import("./staff.js").Staff} staff
 * @param {{play(offset: number): void, loop(first: number, last: number): void}} player
 */
export function listenForGestures(staff, player) {
  const gesture = {
    /** @type {{offset: number, last: number, x: number, y: number, isDrag: boolean}?} */ pressed: null,
    /** @type {number?} the note last clicked, from which a shift-click loops */ anchor: null,
  };
  // A click acts as the button goes down, since waiting for its release would be heard as a delay.
  // A finger may be starting to scroll, so it does wait.
  staff.box.addEventListener("pointerdown", (event) => {
    const offset = event.button ? null : staff.offsetAt(event);
    if (offset === null) return;
    if (event.shiftKey) return player.loop(gesture.anchor ?? staff.firstLit() ?? offset, offset);
    gesture.anchor = offset;
    gesture.pressed = { offset, last: offset, x: event.clientX, y: event.clientY, isDrag: false };
    if (event.pointerType !== "touch") player.play(offset);
  });
  addEventListener("pointermove", (event) => {
    const { pressed } = gesture;
    if (!pressed) return;
    pressed.last = staff.offsetAt(event) ?? pressed.last;
    const distance = Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y);
    pressed.isDrag ||= distance > DRAG && pressed.last !== pressed.offset;
    if (pressed.isDrag) staff.shadeBetween(pressed.offset, pressed.last);
  });
  addEventListener("pointerup", (event) => {
    const { pressed } = gesture;
    if (pressed?.isDrag) player.loop(pressed.offset, pressed.last);
    else if (pressed && event.pointerType === "touch") player.play(pressed.offset);
    gesture.pressed = null;
  });
  addEventListener("pointercancel", () => (gesture.pressed = null));
  return gesture;
}
