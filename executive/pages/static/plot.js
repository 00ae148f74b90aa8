// Values against time, with a cursor. Pressing on it moves the cursor.
import { byId, clamp, colour, freshContext, legend, roundStep } from "trundle/dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [36, 8, 6, 16]; // px

export class Plot {
  // Each series is [label, colour, value of a sample]. The value axis spans at least `least`.
  constructor(id, series, least, seek) {
    Object.assign(this, { canvas: byId(id), series, least, end: 1 });
    legend(`${id}-legend`, series.map(([label, name]) => [label, name]));
    const point = (event) => {
      const share = (event.offsetX - LEFT) / (this.canvas.clientWidth - LEFT - RIGHT);
      if (event.buttons) seek(clamp(share, 0, 1) * this.end);
    };
    this.canvas.addEventListener("pointerdown", point);
    this.canvas.addEventListener("pointermove", point);
  }

  draw(track, t, end) {
    this.end = end || 1;
    const { context, width, height } = freshContext(this.canvas);
    const columns = this.series.map(([, , value]) => track.map(value));
    const values = columns.flat().filter(Number.isFinite);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b), 0), values.reduce((a, b) => Math.max(a, b), this.least)];
    const across = (time) => LEFT + (time / this.end) * (width - LEFT - RIGHT);
    const up = (value) => TOP + ((high - value) / (high - low)) * (height - TOP - BOTTOM);
    const line = (points, name, lineWidth) => {
      context.beginPath();
      points.forEach((point, i) => point && context[points[i - 1] ? "lineTo" : "moveTo"](...point));
      Object.assign(context, { strokeStyle: colour(name), lineWidth });
      context.stroke();
    };

    context.fillStyle = colour("interrupted");
    track.forEach((sample, i) => {
      if (!["held", "paused"].includes(sample.state)) return;
      context.fillRect(across(sample.t), TOP, across(track[i + 1]?.t ?? end) - across(sample.t) + 0.5, up(low) - TOP);
    });
    Object.assign(context, { fillStyle: colour("quiet"), textAlign: "right" });
    const valueStep = roundStep((high - low) / 4);
    for (let n = Math.ceil(low / valueStep); n * valueStep <= high; n++) {
      line([[LEFT, up(n * valueStep)], [width - RIGHT, up(n * valueStep)]], "line", 0.5);
      context.fillText(Number((n * valueStep).toPrecision(3)), LEFT - 5, up(n * valueStep) + 4);
    }
    context.textAlign = "center";
    const timeStep = roundStep((this.end * 60) / Math.max(width, 120));
    for (let n = 0; across(n * timeStep) < width - 16; n++) {
      context.fillText(`${Number((n * timeStep).toPrecision(4))} s`, across(n * timeStep), height - 3);
    }
    columns.forEach((column, index) => {
      const points = column.map((value, i) => (Number.isFinite(value) ? [across(track[i].t), up(value)] : null));
      line(points, this.series[index][1], 1.25);
    });
    line([[across(t), 0], [across(t), up(low)]], "ink", 1);
  }
}
