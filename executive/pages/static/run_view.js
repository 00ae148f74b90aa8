// What the report and the console share: every panel, moved together by one time.
import { badge, byId, html, indexAt, legend, robotTabs } from "trundle/dom.js";
import { FanView } from "trundle/fan.js";
import { MapView } from "trundle/map.js";
import { Plot } from "trundle/plot.js";
import { StairsView } from "trundle/stairs.js";
import { TreeView } from "trundle/tree.js";

const OUTCOMES = { success: "Success", failure: "Failure", safety_stop: "Safety stop" };
const FIGURES = [
  ["distance", "travelled", 1],
  ["worst_deviation", "worst deviation", 2],
  ["least_clearance", "least clearance", 2],
];
const MOST_SAMPLES = 12000; // for each robot, in a console that is left open
const MOST_EVENTS = 2000;

const sentence = (text) => text.replace(/^the |^an? /, (word) => word[0].toUpperCase() + word.slice(1));

export class RunView {
  constructor(scene) {
    Object.assign(this, { scene, t: 0, end: 0, robot: 0, events: [], result: null, onSeek: null });
    this.tracks = scene.robots.map(() => []);
    const simulated = scene.seed !== null;
    const seek = (t) => {
      this.onSeek?.();
      this.seek(t);
    };
    this.seekByHand = seek;
    this.map = new MapView(scene, this.tracks);
    this.tree = new TreeView(true);
    this.fan = new FanView();
    const errors = [
      ["off trail", "blue", (sample) => sample.errors[0]],
      ["uncertainty (2σ)", "solid", (sample) => (sample.pose ? 2 * sample.pose[3] : null)],
      ...(simulated ? [["estimate's error", "green", (sample) => sample.errors[1]]] : []),
    ];
    const speeds = [
      ["commanded", "blue", (sample) => sample.speeds[0]],
      [simulated ? "true" : "measured", "green", (sample) => sample.speeds[1]],
    ];
    this.plots = [new Plot("errors", errors, 0.1, seek), new Plot("speeds", speeds, 0.2, seek)];
    this.stairs = new StairsView(scene, seek);
    legend("tree-legend", [["▶ running", "blue"], ["✓ succeeded", "green"], ["✗ failed", "red"], ["‖ interrupted", "amber"]]);
    byId("speeds-legend").append(html("span", {}, "shaded: held or paused"));
    byId("name").textContent = scene.name;
    byId("time").addEventListener("input", (event) => seek(Number(event.target.value)));
    this.chooseRobot = robotTabs(scene.robots, (index) => {
      this.robot = this.map.robot = index;
      this.tree.show(scene.robots[index].tree);
      this.draw();
    });
    this.chooseRobot(0);
    new ResizeObserver(() => this.draw()).observe(byId("map"));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
  }

  add({ tracks, events }) {
    tracks.forEach((samples, index) => {
      const track = this.tracks[index];
      for (const sample of samples) track.push(sample);
      if (track.length > MOST_SAMPLES) {
        const older = track.splice(0, MOST_SAMPLES / 2);
        track.unshift(...older.filter((_, i) => i % 2 === 0));
      }
      this.end = Math.max(this.end, track.at(-1)?.t ?? 0);
    });
    for (const event of events) this.addEvent(event);
  }

  addEvent(event) {
    const skipped = event.n - (this.events.at(-1)?.n ?? 0) - 1;
    if (skipped > 0) byId("events").append(html("li", { class: "quiet" }, `${skipped} events left out`));
    const who = this.scene.robots.length > 1 ? `${event.robot}: ` : "";
    const button = html("button", {}, html("time", {}, `${event.t.toFixed(1)} s`), html("span", {}, who + event.text));
    button.addEventListener("click", () => {
      this.chooseRobot(this.scene.robots.findIndex((robot) => robot.name === event.robot));
      this.seekByHand(event.t);
    });
    event.row = byId("events").appendChild(html("li", { class: event.level }, button));
    this.events.push(event);
    if (this.events.length > MOST_EVENTS) this.events.shift().row.remove();
  }

  showResult(result) {
    this.result = result;
    this.headline(result.outcome, OUTCOMES[result.outcome], sentence(result.reason));
  }

  headline(kind, title, reason) {
    badge("outcome", kind, title);
    byId("reason").textContent = reason;
  }

  get sample() {
    const track = this.tracks[this.robot];
    return track[Math.max(indexAt(track, this.t), 0)];
  }

  seek(t) {
    this.t = this.map.t = Math.min(t, this.end);
    this.draw();
  }

  draw() {
    const { sample, t, end } = this;
    Object.assign(byId("time"), { max: end, value: t });
    byId("clock").textContent = `${t.toFixed(1)} / ${end.toFixed(1)} s`;
    byId("facts").textContent = this.facts(sample).join("  ·  ");
    badge("state", sample?.state ?? "", sample?.state ?? "starting");
    byId("why").replaceChildren(...(sample?.why ?? []).map((text) => html("li", {}, text)));
    this.map.draw();
    this.tree.update(sample);
    this.fan.draw(this.scene.robots[this.robot].fan, sample);
    for (const plot of this.plots) plot.draw(this.tracks[this.robot], t, end);
    this.stairs.draw(this.robot, this.tracks[this.robot], sample, t, end);
    this.markEvent(this.events[indexAt(this.events, t)]?.row);
  }

  facts(sample) {
    const { name } = this.scene.robots[this.robot];
    const figures = this.result?.robots[name] ?? {};
    return [
      this.scene.seed === null ? "On hardware" : `Simulated, seed ${this.scene.seed}`,
      name,
      ...FIGURES.filter(([key]) => key in figures).map(([key, label, digits]) => `${label} ${figures[key].toFixed(digits)} m`),
      ...("lawn_cut" in figures ? [`cut ${(figures.lawn_cut * 100).toFixed(1)} % of the lawn`] : []),
      ...(sample?.fix && this.scene.robots[this.robot].mounts?.gnss ? [`fix ${sample.fix}`] : []),
      ...(Number.isFinite(sample?.battery) ? [`battery ${Math.round(sample.battery * 100)} %`] : []),
    ];
  }

  markEvent(row) {
    if (row === this.currentRow) return;
    this.currentRow?.classList.remove("current");
    this.currentRow = row;
    row?.classList.add("current");
    if (row) byId("events").scrollTop = row.offsetTop - byId("events").clientHeight / 2;
  }
}
