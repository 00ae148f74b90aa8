// The site from above, north up: plan, estimate, truth, obstacles and uncertainty.
import { byId, clamp, colour, freshContext, indexAt, legend, roundStep } from "trundle/dom.js";
import { Viewport } from "trundle/viewport.js";

const ELLIPSE_95 = 2.448; // standard deviations that hold 95 % in two dimensions
const MARGIN = 1.5; // m round everything
const WALL_REACH = 10; // m
const SMALLEST_ROBOT = 14; // px long

const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);

export class MapView {
  constructor(scene, tracks) {
    Object.assign(this, { scene, tracks, canvas: byId("map"), t: 0, robot: 0, overlay: null });
    const drawn = (name) => (scene[name] ?? []).map(pairs);
    this.lines = { trails: drawn("trails"), fence: drawn("fence"), via: drawn("via_points"), mapped: drawn("mapped_walls") };
    this.lawns = (scene.lawns ?? []).map((lawn) => ({ ...lawn, grass: lawn.grass.map(pairs), drivable: lawn.drivable.map(pairs) }));
    this.beacons = scene.beacons ?? [];
    this.viewport = new Viewport(this.canvas, [0.002, 2000], () => this.draw());
    byId("map-fit").addEventListener("click", () => this.follow(false));
    byId("map-follow").addEventListener("click", () => this.follow(!this.following));
    legend("map-legend", [
      ["plan", "quiet", "dashed"],
      ["estimate, with its 95 % ellipse", "blue"],
      ...(scene.seed === null ? [] : [["truth (simulated)", "green"]]),
      ["laser", "red", "dotted"],
      ...(this.lines.mapped.length ? [["mapped wall", "ink"]] : []),
      ...(scene.fence.length ? [["fence", "amber"]] : []),
      ...(this.beacons.length ? [["beacon", "purple", "dotted"]] : []),
      ...(this.lawns.length ? [["uncut", "grass"], ["cut", "mown"]] : []),
    ]);
  }

  follow(on) {
    this.following = on;
    byId("map-follow").setAttribute("aria-pressed", on);
    this.viewport.touched = on;
    if (on) this.viewport.scale = Math.max(this.viewport.scale, 60);
    this.draw();
  }

  toScreen([x, y]) {
    const { viewport } = this;
    return [viewport.x + x * viewport.scale, viewport.y - y * viewport.scale];
  }

  toSite([x, y]) {
    const { viewport } = this;
    return [(x - viewport.x) / viewport.scale, (viewport.y - y) / viewport.scale];
  }

  centreOn([x, y]) {
    const { viewport, canvas } = this;
    viewport.x = canvas.clientWidth / 2 - x * viewport.scale;
    viewport.y = canvas.clientHeight / 2 + y * viewport.scale;
  }

  fit(points) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points.length ? points : [[0, 0]]) {
      box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
    }
    const [across, up] = [box[2] - box[0] + 2 * MARGIN, box[3] - box[1] + 2 * MARGIN];
    const scale = 0.96 * Math.min(this.canvas.clientWidth / across, this.canvas.clientHeight / up);
    this.viewport.scale = clamp(scale, this.viewport.limits[0], 80);
    this.centreOn([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
  }

  // A map of a whole campus must not shrink a short run to a dot.
  nearWalls(driven) {
    const places = [...this.lines.via.flat(), ...driven.filter((_, i) => i % 50 === 0)];
    return this.lines.mapped.flat().filter(([x, y]) => places.some((p) => Math.hypot(p[0] - x, p[1] - y) < WALL_REACH));
  }

  // When the canvas changes size, what was in its middle stays there.
  keepCentre() {
    const size = [this.canvas.clientWidth, this.canvas.clientHeight];
    const [width, height] = this.size ?? size;
    this.viewport.x += (size[0] - width) / 2;
    this.viewport.y += (size[1] - height) / 2;
    this.size = size;
  }

  draw() {
    this.keepCentre();
    const samples = this.tracks.map((track) => track[Math.max(indexAt(track, this.t), 0)]);
    const here = samples[this.robot]?.pose ?? samples[this.robot]?.truth;
    if (this.following && here) this.centreOn(here);
    if (!this.viewport.touched) {
      const driven = this.tracks.flatMap((track) => track.map((s) => s.truth ?? s.pose).filter(Boolean));
      const lawns = this.lawns.flatMap((lawn) => lawn.drivable.flat());
      this.fit([...this.lines.trails.flat(), ...this.lines.via.flat(), ...this.lines.fence.flat(), ...this.nearWalls(driven), ...lawns, ...driven]);
    }
    const { context, width, height } = freshContext(this.canvas);
    this.context = context;
    const step = roundStep(40 / this.viewport.scale);
    this.drawGrid(step, width, height);
    this.drawLawns();
    this.drawSite();
    this.tracks.forEach((track, index) => this.drawPaths(track, index === this.robot));
    samples.forEach((sample, index) => sample && this.drawRobot(sample, index));
    this.overlay?.();
    this.drawScale(step, height);
  }

  // Points may be null, where a line breaks.
  stroke(points, name, width, { dash = [], alpha = 1, closed = false } = {}) {
    const { context } = this;
    context.beginPath();
    points.forEach((point, i) => point && context[points[i - 1] ? "lineTo" : "moveTo"](...this.toScreen(point)));
    if (closed) context.closePath();
    Object.assign(context, { strokeStyle: colour(name), lineWidth: width, globalAlpha: alpha });
    context.setLineDash(dash);
    context.stroke();
    context.globalAlpha = 1;
  }

  dots(points, name, radius) {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of points.map((point) => this.toScreen(point))) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.fill(name);
  }

  fill(name, alpha = 1) {
    Object.assign(this.context, { fillStyle: colour(name), globalAlpha: alpha });
    this.context.fill();
    this.context.globalAlpha = 1;
  }

  drawGrid(step, width, height) {
    const [[left, top], [right, bottom]] = [this.toSite([0, 0]), this.toSite([width, height])];
    const lines = [];
    for (let x = Math.ceil(left / step) * step; x < right; x += step) lines.push([x, top], [x, bottom], null);
    for (let y = Math.ceil(bottom / step) * step; y < top; y += step) lines.push([left, y], [right, y], null);
    this.stroke(lines, "grid", 1);
  }

  drawScale(step, height) {
    const [start, end] = [[8, height - 8], [8 + step * this.viewport.scale, height - 8]];
    this.stroke([this.toSite(start), this.toSite(end)], "ink", 2);
    this.context.fillStyle = colour("ink");
    this.context.textAlign = "left";
    this.context.fillText(`${Number(step.toPrecision(2))} m   ↑ north`, 8, height - 14);
  }

  area(rings, name, alpha = 1) {
    this.stroke(rings.flatMap((ring) => [...ring, null]), "solid", 1);
    Object.assign(this.context, { fillStyle: colour(name), globalAlpha: alpha });
    this.context.fill("evenodd");
    this.context.globalAlpha = 1;
  }

  drawLawns() {
    for (const lawn of this.lawns) this.area(lawn.drivable, "solid", 0.25);
    for (const lawn of this.lawns) this.area(lawn.grass, "grass");
    if (!this.lawns.length) return;
    this.context.save();
    Object.assign(this.context, { lineCap: "round", lineJoin: "round" });
    for (const track of this.tracks) {
      const swath = track.slice(0, indexAt(track, this.t) + 1).map((sample) => sample.cutter && (sample.truth ?? sample.pose));
      this.stroke(swath, "mown", this.lawns[0].cut_width * this.viewport.scale);
    }
    this.context.restore();
  }

  drawSite() {
    this.dots(this.beacons, "purple", 4);
    for (const ring of this.lines.fence) this.stroke(ring, "amber", 2);
    for (const trail of this.lines.trails) this.stroke(trail, "quiet", this.lawns.length ? 0.5 : 1.5, { dash: [6, 4] });
    for (const points of this.lines.via) {
      this.stroke(points, "quiet", 1, { dash: [6, 4] });
      this.dots(points, "quiet", 4);
    }
    this.stroke(this.scene.walls.flatMap((wall) => [...pairs(wall), null]), "solid", 2);
    this.stroke(this.lines.mapped.flatMap((wall) => [...wall, null]), "ink", 3);
    for (const post of this.scene.posts) this.dots([post], "solid", Math.max(post[2] * this.viewport.scale, 2));
  }

  drawPaths(track, isChosen) {
    const sofar = track.slice(0, indexAt(track, this.t) + 1);
    // On a lawn the way driven is everywhere, and would hide what has been cut.
    const alpha = this.lawns.length ? 0.12 : isChosen ? 1 : 0.35;
    this.stroke(track.map((sample) => sample.pose), "blue", 1, { alpha: 0.25 * alpha });
    this.stroke(sofar.map((sample) => sample.truth), "green", 4, { alpha: 0.55 * alpha });
    this.stroke(sofar.map((sample) => sample.pose), "blue", 1.5, { alpha });
  }

  drawRobot(sample, index) {
    const { name, body, towed } = this.scene.robots[index];
    const isChosen = index === this.robot;
    if (isChosen) this.dots(pairs(sample.obstacles), "red", 1.8);
    if (sample.truth) this.stroke(this.outline(sample.truth, body), "green", 1.5, { closed: true });
    if (sample.pose && towed) this.drawTowed(sample, towed);
    if (sample.pose) {
      this.stroke(this.outline(sample.pose, body), "blue", 1.5, { closed: true });
      this.fill("blue", isChosen ? 0.45 : 0.15);
      this.drawEllipse(sample.pose);
    }
    const place = sample.pose ?? sample.truth;
    if (place && this.scene.robots.length > 1) {
      const [x, y] = this.toScreen(place);
      Object.assign(this.context, { fillStyle: colour("ink"), textAlign: "center" });
      this.context.fillText(name, x, y - 12 - body.front * this.viewport.scale);
    }
  }

  drawTowed({ pose: [x, y, heading], hitch = 0 }, { front, rear, width, ahead, behind }) {
    const pivot = [x - ahead * Math.cos(heading), y - ahead * Math.sin(heading)];
    const [cos, sin] = [Math.cos(heading - hitch), Math.sin(heading - hitch)];
    const at = (along, left) => [pivot[0] + (along - behind) * cos - left * sin, pivot[1] + (along - behind) * sin + left * cos];
    this.stroke([[x, y], pivot, at(front, 0)], "blue", 1.5);
    this.stroke([at(front, width / 2), at(-rear, width / 2), at(-rear, -width / 2), at(front, -width / 2)], "blue", 1.5, { closed: true });
    this.fill("blue", 0.25);
  }

  // The body, with a pointed front to show which way it faces.
  outline([x, y, heading], { front, rear, width }) {
    const grow = Math.max(1, SMALLEST_ROBOT / ((front + rear) * this.viewport.scale));
    const [cos, sin, side] = [grow * Math.cos(heading), grow * Math.sin(heading), width / 2];
    const corners = [[front, 0], [0.5 * front, side], [-rear, side], [-rear, -side], [0.5 * front, -side]];
    return corners.map(([ahead, left]) => [x + ahead * cos - left * sin, y + ahead * sin + left * cos]);
  }

  drawEllipse([x, y, , , xx, xy, yy]) {
    const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
    const radii = [mean + spread, mean - spread].map((v) => ELLIPSE_95 * Math.sqrt(Math.max(v, 0)) * this.viewport.scale);
    this.context.beginPath();
    this.context.ellipse(...this.toScreen([x, y]), ...radii, -Math.atan2(2 * xy, xx - yy) / 2, 0, 2 * Math.PI);
    this.context.stroke();
    this.fill("blue", 0.2);
  }
}
