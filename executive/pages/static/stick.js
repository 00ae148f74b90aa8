// Hold to drive, by keys or touch. The robot stops by itself unless this keeps asking.
import { call, pause } from "trundle/api.js";
import { byId, clamp } from "trundle/dom.js";

const REPEAT = 50; // ms
const DEAD_ZONE = 0.15;
const USUAL_SPEED = 0.5; // m/s
const FASTEST = 1.5; // m/s; a brisk walk
const TURN_RATE = 0.8; // rad/s
const KEYS = {
  ArrowUp: [1, 0], KeyW: [1, 0], ArrowDown: [-1, 0], KeyS: [-1, 0],
  ArrowLeft: [0, 1], KeyA: [0, 1], ArrowRight: [0, -1], KeyD: [0, -1],
};

export class Stick {
  // `target` gives the robot to drive and the mission time on show, or null if none may be driven.
  constructor(robots, target) {
    Object.assign(this, { target, keys: new Set(), touch: null, sending: false });
    const [pad, slider] = [byId("stick"), byId("stick-speed")];
    slider.max = Math.min(FASTEST, ...robots.map((robot) => robot.max_speed));
    slider.value = USUAL_SPEED;
    slider.addEventListener("input", () => this.changed());
    pad.addEventListener("pointerdown", (event) => {
      pad.setPointerCapture(event.pointerId);
      this.point(event);
    });
    pad.addEventListener("pointermove", (event) => this.touch && this.point(event));
    pad.addEventListener("lostpointercapture", () => this.release());
    pad.addEventListener("contextmenu", (event) => event.preventDefault());
    addEventListener("keydown", (event) => this.key(event));
    addEventListener("keyup", (event) => this.keys.delete(event.code) && this.changed());
    // A key that is let go while the page has no focus is never reported.
    addEventListener("blur", () => this.release());
    document.addEventListener("visibilitychange", () => this.release());
    this.changed();
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return this.release();
    if (!(event.code in KEYS) || event.target.matches("input, select") || !this.target()) return;
    event.preventDefault();
    if (event.repeat) return;
    this.keys.add(event.code);
    this.changed();
  }

  point(event) {
    const box = byId("stick").getBoundingClientRect();
    const offsets = [box.top + box.height / 2 - event.clientY, box.left + box.width / 2 - event.clientX];
    this.touch = offsets.map((offset) => clamp(offset / (box.width * 0.4), -1, 1));
    this.changed();
  }

  release() {
    this.keys.clear();
    this.touch = null;
    this.changed();
  }

  // Forward and left, each from -1 to 1.
  get deflection() {
    const byKeys = (axis) => clamp([...this.keys].reduce((sum, code) => sum + KEYS[code][axis], 0), -1, 1);
    return (this.touch ?? [byKeys(0), byKeys(1)]).map((value) => (Math.abs(value) < DEAD_ZONE ? 0 : value));
  }

  changed() {
    const [forward, left] = this.deflection;
    byId("stick").firstElementChild.style.translate = `${-left * 34}px ${-forward * 34}px`;
    byId("stick-top").textContent = `${Number(byId("stick-speed").value).toFixed(1)} m/s`;
    if ((forward || left) && !this.sending) this.send();
  }

  // One request at a time, so that none can overtake the one that lets go.
  async send() {
    this.sending = true;
    for (let held = true; held; ) {
      const [[forward, left], target] = [this.deflection, this.target()];
      if (!target) break;
      held = Boolean(forward || left);
      const stick = { ...target, speed: forward * byId("stick-speed").value, turn_rate: left * TURN_RATE };
      const sent = call("POST", "/drive", stick, 1000).catch(() => this.release());
      await Promise.all([sent, pause(held ? REPEAT : 0)]);
      held ||= this.deflection.some(Boolean);
    }
    this.sending = false;
  }
}
