import { byId, pageData } from "trundle/dom.js";
import { RunView } from "trundle/run_view.js";

const LONGEST_PLAY = 60; // s; a longer run is played faster

const { scene, result, timeline } = pageData();
const view = new RunView(scene);
view.add(timeline);
if (result) {
  view.showResult(result);
  const culprit = scene.robots.findIndex((robot) => result.robots[robot.name].outcome === result.outcome);
  view.chooseRobot(Math.max(culprit, 0));
} else {
  view.headline("cut", "Cut short", `The recording ends at ${view.end.toFixed(1)} s, before the mission did.`);
}
view.seek(view.end);

let playing = null;
function play(on) {
  cancelAnimationFrame(playing);
  byId("play").textContent = on ? "Pause" : "Play";
  const [from, began] = [view.t < view.end ? view.t : 0, performance.now()];
  const advance = () => {
    view.seek(from + ((performance.now() - began) / 1000) * Math.max(1, view.end / LONGEST_PLAY));
    if (view.t < view.end) playing = requestAnimationFrame(advance);
    else play(false);
  };
  playing = on ? requestAnimationFrame(advance) : null;
}
play(false);
view.onSeek = () => play(false);
byId("play").addEventListener("click", () => play(playing === null));
