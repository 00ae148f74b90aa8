// Edits a trail on the map. A point is [x, y, z, direction, quality].
import { call, notify } from "trundle/api.js";
import { byId, html } from "trundle/dom.js";
import { distance } from "trundle/viewport.js";

const GRAB_RADIUS = 14; // px
const MOST_UNDOS = 100;

export class TrailEditor {
  constructor(map, names) {
    Object.assign(this, { map, points: null, chosen: null, undos: [] });
    const menu = byId("trails");
    menu.hidden = !names.length;
    menu.append(html("option", { value: "" }, "Edit a trail…"), ...names.map((name, i) => html("option", { value: i }, name)));
    menu.addEventListener("change", () => this.open(menu.value));
    const actions = {
      add: () => this.addPoint(),
      delete: () => this.keep((i) => i !== this.chosen),
      head: () => this.keep((i) => i >= this.chosen),
      tail: () => this.keep((i) => i <= this.chosen),
      undo: () => this.show(this.undos.pop(), null),
      save: () => this.save(),
      close: () => this.open(""),
    };
    for (const [name, action] of Object.entries(actions)) byId(`edit-${name}`).addEventListener("click", action);
    map.viewport.grab = (place) => this.grab(place);
    map.overlay = () => this.draw();
    addEventListener("beforeunload", (event) => this.isUnsaved && event.preventDefault());
  }

  get isUnsaved() {
    return Boolean(this.points) && this.points !== this.file.points;
  }

  async open(number) {
    // A dialog would block the page, and the emergency stop with it; so it asks by asking twice.
    if (this.isUnsaved && !this.warned) {
      this.warned = true;
      byId("trails").value = this.number;
      return notify("There are unsaved changes. Save them, or do that again to drop them.");
    }
    Object.assign(this, { number, undos: [], file: null });
    notify("");
    this.show(null, null);
    try {
      if (number !== "") this.file = await call("GET", `/trails/${number}`);
    } catch (error) {
      notify(error.message);
    }
    byId("trails").value = this.file ? number : "";
    if (!this.file) return;
    notify("Drag a point; those within reach follow it.");
    this.show(this.file.points, null);
    this.map.follow(false);
    this.map.fit(this.points);
    this.map.viewport.touched = true;
    this.map.draw();
  }

  async save() {
    const points = this.points;
    try {
      const saved = await call("PUT", `/trails/${this.number}`, { points, version: this.file.version });
      this.file = { ...saved, points };
      notify(`Saved to ${saved.saves_to}. The next run that names that file will follow it.`);
      this.show(this.points, this.chosen);
    } catch (error) {
      notify(`Not saved: ${error.message}`);
    }
  }

  show(points, chosen) {
    Object.assign(this, { points, chosen, warned: false });
    byId("editing").hidden = !points;
    for (const name of ["add", "delete", "head", "tail"]) byId(`edit-${name}`).disabled = chosen === null;
    byId("edit-undo").disabled = !this.undos.length;
    byId("edit-save").disabled = !this.isUnsaved;
    this.map.draw();
  }

  remember() {
    this.undos = [...this.undos.slice(1 - MOST_UNDOS), this.points];
  }

  keep(test) {
    const points = this.points.filter((_, index) => test(index));
    if (points.length < 2) return notify("A trail needs at least two points.");
    this.remember();
    this.show(points, null);
  }

  // Halfway to the next point; after the last, halfway to the one before.
  addPoint() {
    const index = Math.min(this.chosen + 1, this.points.length - 1);
    const [before, after] = [this.points[index - 1], this.points[index]];
    this.remember();
    const middle = after.map((value, i) => (i < 3 ? (value + before[i]) / 2 : value));
    this.show([...this.points.slice(0, index), middle, ...this.points.slice(index)], index);
  }

  grab(place) {
    if (!this.points) return null;
    const gaps = this.points.map((point) => distance(this.map.toScreen(point), place));
    const index = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    if (gaps[index] > GRAB_RADIUS) return null;
    const [original, from, pull] = [this.points, this.map.toSite(place), this.pulls(index)];
    this.show(original, index);
    return (now) => {
      if (this.points === original) this.remember();
      const [dx, dy] = this.map.toSite(now).map((value, axis) => value - from[axis]);
      this.show(original.map(([x, y, ...rest], i) => [x + pull[i] * dx, y + pull[i] * dy, ...rest]), index);
    };
  }

  // How much each point follows the dragged one: fading with distance along the trail.
  pulls(index) {
    const reach = Number(byId("edit-reach").value) || 1e-9;
    let station = 0;
    const stations = this.points.map((point, i) => (station += i ? distance(point, this.points[i - 1]) : 0));
    return stations.map((each) => (1 + Math.cos(Math.PI * Math.min(Math.abs(each - stations[index]) / reach, 1))) / 2);
  }

  draw() {
    if (!this.points) return;
    this.map.stroke(this.points, "purple", 2);
    this.map.dots(this.points, "purple", 3);
    this.map.dots([this.points[0]], "green", 6);
    if (this.chosen !== null) this.map.dots([this.points[this.chosen]], "amber", 7);
  }
}
