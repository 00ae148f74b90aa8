// A climb: the heading, the place between the sides, and what the camera made out.
import { byId, colour, freshContext, legend } from "trundle/dom.js";
import { Plot } from "trundle/plot.js";

const DEGREES = 180 / Math.PI;

export class StairsView {
  constructor(scene, seek) {
    this.robots = scene.robots;
    const of = (key, scale = 1) => (sample) => (sample.stairs?.[key] ?? NaN) * scale;
    const headings = [["heading", "blue", of("heading", DEGREES)], ["reference", "amber", of("reference", DEGREES)]];
    const bands = [["outer", "red"], ["inner", "amber"]].flatMap(([key, name]) => [1, -1].map((sign) => [key, name, of(key, sign)]));
    this.plots = [
      new Plot("stair-headings", headings, 2, seek),
      new Plot("stair-ratios", [...bands, ["ln(dL/dR)", "blue", of("log_ratio")]], 0.1, seek),
    ];
    legend("stair-ratios-legend", [["ln(dL/dR)", "blue"], ["steers back beyond", "red"], ["lets go within", "amber"]]);
  }

  draw(robot, track, sample, t, end) {
    byId("stairs").hidden = !track.some((one) => one.stairs);
    if (byId("stairs").hidden) return;
    for (const plot of this.plots) plot.draw(track, t, end);
    const [size, edges] = [this.robots[robot].picture, sample?.edges ?? []];
    legend("stair-edges-legend", [[size ? `${edges.length} in the latest picture` : "there is no camera", "green"]]);
    const { context, width, height } = freshContext(byId("stair-edges"));
    if (!size) return;
    const scale = Math.min((width - 2) / size[0], (height - 2) / size[1]);
    context.translate((width - size[0] * scale) / 2, 1);
    context.strokeStyle = colour("quiet");
    context.strokeRect(0, 0, size[0] * scale, size[1] * scale);
    context.beginPath();
    for (const [x1, y1, x2, y2] of edges) {
      context.moveTo(x1 * scale, y1 * scale);
      context.lineTo(x2 * scale, y2 * scale);
    }
    Object.assign(context, { strokeStyle: colour("green"), lineWidth: 1.5 });
    context.stroke();
  }
}
