// Pan by dragging, zoom by wheel or pinch. On screen = offset + scale * content.
import { clamp } from "trundle/dom.js";

const CLICK_SLOP = 5; // px

export class Viewport {
  constructor(element, limits, changed) {
    Object.assign(this, { element, limits, changed, x: 0, y: 0, scale: 1 });
    this.touched = false; // Once a person has moved the view, it is left where they put it.
    this.grab = null; // May claim a press, by returning a function that takes the drag.
    this.click = null;
    this.pointers = new Map();
    element.addEventListener("pointerdown", (event) => this.press(event));
    element.addEventListener("pointermove", (event) => this.move(event));
    element.addEventListener("pointerup", (event) => this.release(event));
    element.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    const wheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / 500), this.placeOf(event));
    };
    element.addEventListener("wheel", wheel, { passive: false });
  }

  placeOf(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  press(event) {
    const place = this.placeOf(event);
    this.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, place);
    const alone = this.pointers.size === 1;
    this.pressed = alone ? { place, target: event.target } : null;
    this.drag = alone ? this.grab?.(place) : null;
  }

  move(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const place = this.placeOf(event);
    if (this.pressed && distance(place, this.pressed.place) < CLICK_SLOP) return;
    this.pressed = null;
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, place);
    if (this.drag) return this.drag(place);
    if (other) return this.zoom(distance(place, other) / (distance(last, other) || 1), other);
    this.x += place[0] - last[0];
    this.y += place[1] - last[1];
    this.touched = true;
    this.changed();
  }

  release(event) {
    if (this.pointers.delete(event.pointerId) && this.pressed) this.click?.(this.pressed);
    this.pressed = this.drag = null;
  }

  zoom(factor, [x, y]) {
    const applied = clamp(this.scale * factor, ...this.limits) / this.scale;
    this.x = x + (this.x - x) * applied;
    this.y = y + (this.y - y) * applied;
    this.scale *= applied;
    this.touched = true;
    this.changed();
  }
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
