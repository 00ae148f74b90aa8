// The arbiter's view: the arcs ahead of the robot, what was voted on them, and what came out.
import { byId, legend, svg } from "trundle/dom.js";

const ARC_LENGTH = 1.2; // m
const SCALE = 100; // px a metre

function arc(curvature) {
  const length = Math.min(ARC_LENGTH, 2 / Math.abs(curvature));
  const turn = curvature * length;
  if (Math.abs(turn) < 1e-3) return `M0 0V${-length * SCALE}`;
  const radius = SCALE / curvature;
  const end = [radius * (Math.cos(turn) - 1), -radius * Math.sin(turn)];
  return `M0 0A${Math.abs(radius)} ${Math.abs(radius)} 0 0 ${turn < 0 ? 1 : 0} ${end.join(" ")}`;
}

// An arrow round the robot.
function pivot(turnRate, radius) {
  const side = turnRate > 0 ? -1 : 1;
  const [x, y] = [side * radius, 0];
  return `M${-x} ${y}A${radius} ${radius} 0 0 ${side > 0 ? 1 : 0} ${x} ${y}m-7 -8l7 8l7 -8`;
}

export class FanView {
  constructor() {
    legend("fan-legend", [["open", "line"], ["vetoed", "red"], ["wanted", "purple", "dashed"], ["commanded", "blue"]]);
  }

  draw(curvatures, sample) {
    const votes = (kind) => sample?.votes.filter((vote) => vote.kind === kind) ?? [];
    const [speed, curvature, spin] = sample?.chosen ?? [0, 0, 0];
    const path = (d, name, width, more = {}) =>
      svg("path", { d, class: name, stroke: `var(--${name})`, "stroke-width": width, ...more });
    const totals = curvatures.map((_, i) => votes("scores").reduce((sum, v) => sum + v.weight * v.scores[i], 0));
    const best = Math.max(...totals);
    const dashed = { "stroke-dasharray": "5 6" };
    const shapes = [
      ...curvatures.map((each, i) =>
        votes("veto").some((vote) => vote.arcs[i] === "x")
          ? path(arc(each), "red", 1.2)
          : path(arc(each), "line", best > 0 ? 0.5 + (2.5 * totals[i]) / best : 1.2),
      ),
      ...(speed ? [path(arc(curvature), "blue", 6)] : spin ? [path(pivot(spin, 30), "blue", 4)] : []),
      ...votes("drive").filter((vote) => vote.speed).map((v) => path(arc(Number(v.curvature) || 0), "purple", 2.5, dashed)),
      ...votes("pivot").filter((vote) => vote.turn_rate).map((v) => path(pivot(v.turn_rate, 44), "purple", 2.5, dashed)),
      svg("polygon", { points: "0,-8 9,0 9,16 -9,16 -9,0", fill: "var(--solid)" }),
    ];
    // Reversing is the mirror image, front to back.
    const reversing = speed < 0 || (!speed && votes("drive").some((vote) => vote.speed < 0));
    if (reversing) shapes.at(-1).setAttribute("transform", "scale(1 -1) translate(0 -8)");
    byId("fan").replaceChildren(svg("g", reversing ? { transform: "translate(0 -106) scale(1 -1)" } : {}, ...shapes));
  }
}
