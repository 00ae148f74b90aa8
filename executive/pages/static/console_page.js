import { call, notify, pause } from "trundle/api.js";
import { byId, pageData } from "trundle/dom.js";
import { RunView } from "trundle/run_view.js";
import { Stick } from "trundle/stick.js";
import { TrailEditor } from "trundle/trail_editor.js";

const POLL = 80; // ms
const POLL_AFTER_END = 1000; // ms; only to say that the page is still open
const LOST_AFTER = 3000; // ms
const TITLES = { running: "Running", paused: "Paused", held: "Held", succeeded: "Done", failed: "Failed", stopped: "Stopped" };

const { scene, trails } = pageData();
const view = new RunView(scene);
const editor = new TrailEditor(view.map, trails);
let [now, live, connected, closed] = [-1, true, false, false];

const robot = () => scene.robots[view.robot];
const canDrive = () => connected && live && !view.result && !editor.points;
const stick = new Stick(scene.robots, () => (canDrive() ? { robot: robot().name, seen: now } : null));

async function press(button, name = null) {
  stick.release();
  try {
    await call("POST", "/press", { button, robot: name }, LOST_AFTER);
  } catch {
    notify(`The ${button.replace("_", " ")} did NOT reach the robot. Use its hardware stop.`);
  }
}

function isRecording(node, statuses) {
  return (node.kind === "record_trail" && statuses[node.id] === "R") || node.children.some((c) => isRecording(c, statuses));
}

const mainReason = ({ state, why }) =>
  why.find((line) => line.startsWith("Safety")) ?? why.at(state === "paused" ? 0 : -1);

function showState() {
  document.body.classList.toggle("driving", !view.result);
  const latest = view.tracks[view.robot].at(-1);
  const anyPaused = view.tracks.some((track) => track.at(-1)?.state === "paused");
  if (view.result) view.showResult(view.result);
  else if (!connected) view.headline("lost", "No connection", "The mission may still be running. Hand driving has stopped.");
  else if (latest) view.headline(latest.state, TITLES[latest.state], mainReason(latest));
  for (const id of ["emergency", "pause", "resume"]) byId(id).hidden = Boolean(view.result);
  byId("resume").disabled = !anyPaused;
  byId("finish").hidden = Boolean(view.result) || !latest || !isRecording(robot().tree, latest.statuses);
  byId("close").hidden = !view.result || closed || !connected;
  byId("driving").hidden = !canDrive();
  byId("play").setAttribute("aria-pressed", live);
}

async function poll() {
  while (!closed) {
    try {
      const path = `/state?after=${now}&events=${view.events.at(-1)?.n ?? 0}`;
      const state = await call("GET", path, undefined, now < 0 ? 10 * LOST_AFTER : LOST_AFTER);
      [now, connected, view.result] = [state.now, true, state.result];
      view.add(state.timeline);
      view.seek(live ? view.end : view.t);
    } catch {
      connected = false;
      stick.release();
    }
    showState();
    await pause(view.result || !connected ? POLL_AFTER_END : POLL);
  }
}

byId("controls").hidden = false;
byId("play").textContent = "Live";
byId("play").addEventListener("click", () => (live = true));
view.onSeek = () => {
  live = false;
  stick.release();
};
byId("robots").addEventListener("click", () => stick.release());
// On the press and not the click: a finger that slides off, or a second one, makes no click.
byId("emergency").addEventListener("pointerdown", () => press("emergency_stop"));
byId("emergency").addEventListener("click", (event) => event.detail === 0 && press("emergency_stop"));
byId("pause").addEventListener("click", () => press("pause"));
byId("resume").addEventListener("click", () => press("resume"));
byId("finish").addEventListener("click", () => press("finish", robot().name));
byId("close").addEventListener("click", async () => {
  if (editor.isUnsaved) return notify("Save or close the trail first.");
  closed = true;
  await call("POST", "/close").catch(() => {});
  notify("The console has closed.");
  showState();
});
addEventListener("keydown", (event) => {
  if (event.code !== "Space" || view.result) return;
  event.preventDefault(); // Or it would also press whichever button has the focus, such as Resume.
  if (!event.repeat) press("emergency_stop");
});
view.headline("", "Connecting", "");
poll();
