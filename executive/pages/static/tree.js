// A behaviour tree that folds, pans and zooms, coloured by status.
import { byId, clamp, svg } from "trundle/dom.js";
import { Viewport } from "trundle/viewport.js";

const [CHARACTER, LINE, PADDING, ROW_GAP, MARGIN] = [7.3, 16, 8, 6, 4]; // px
const [COLUMN_GAP, INDENT] = [32, 22]; // px
const LONGEST_LINE = 44; // characters
const MESSAGE_ROOM = 30; // characters
const WIDE_ENOUGH = 800; // px for a tree that grows to the right; with less, it is indented
const OPEN_AT_FIRST = 40; // nodes
const LEAST_READABLE_SCALE = 0.75;
const MARKS = { R: "▶", S: "✓", F: "✗", I: "‖" };
const WORDS = { R: "running", S: "succeeded", F: "failed", I: "interrupted", "-": "idle" };

const descendants = (node) => node.children.flatMap((child) => [child, ...descendants(child)]);
const columns = (text) => [...text].reduce((sum, c) => sum + (c.codePointAt(0) > 0x2e80 ? 2 : 1), 0);

function wrapped(text) {
  const lines = [""];
  for (const word of text.match(new RegExp(`\\S{1,${LONGEST_LINE}} *`, "gu")) ?? []) {
    if (columns(lines.at(-1) + word.trimEnd()) > LONGEST_LINE && lines.at(-1)) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd()).filter(Boolean);
}

export class TreeView {
  // With `live`, boxes leave room for a status and a message.
  constructor(live) {
    Object.assign(this, { live, element: byId("tree"), content: svg("g"), sample: null });
    this.element.append(this.content);
    this.viewport = new Viewport(this.element, [0.05, 4], () => this.place());
    this.viewport.click = ({ target }) => this.toggle(target);
    this.element.addEventListener("keydown", (event) => event.key === "Enter" && this.toggle(event.target));
    byId("tree-fit").addEventListener("click", () => this.fit(0));
    byId("tree-fold").addEventListener("click", () => this.refold(this.foldedBelow(1)));
    byId("tree-unfold").addEventListener("click", () => this.refold(new Set()));
    new ResizeObserver(() => this.root && this.refold(this.folded, !this.viewport.touched)).observe(this.element);
  }

  show(root) {
    this.root = root;
    this.sample = null;
    this.opened = new Set(); // Folded at first, and open only while they run.
    this.chosen = new Set(); // Folded or opened by hand, and so left alone.
    let depth = 1;
    while (depth < 99 && this.visible(this.foldedBelow(depth + 1)).length <= OPEN_AT_FIRST) depth++;
    this.refold(this.foldedBelow(depth));
  }

  foldedBelow(depth, node = this.root, folded = new Set()) {
    if (depth <= 0 && node.children.length) folded.add(node.id);
    for (const child of node.children) this.foldedBelow(depth - 1, child, folded);
    return folded;
  }

  visible(folded, node = this.root) {
    return [node, ...(folded.has(node.id) ? [] : node.children.flatMap((c) => this.visible(folded, c)))];
  }

  refold(folded, refit = true) {
    this.folded = folded;
    this.draw();
    if (refit) this.fit(LEAST_READABLE_SCALE);
  }

  toggle(target) {
    const id = Number(target.closest(".branch")?.dataset.id);
    if (!this.boxes.has(id)) return;
    if (!this.folded.delete(id)) this.folded.add(id);
    this.chosen.add(id);
    this.draw();
    this.boxes.get(id).group.focus({ preventScroll: true });
  }

  update(sample) {
    const changed = sample?.statuses !== this.sample?.statuses;
    this.sample = sample;
    if (changed && sample && this.openWhatRuns(sample.statuses)) this.draw();
    this.paint();
    if (changed && !this.viewport.touched) this.bringIntoView();
  }

  openWhatRuns(statuses) {
    const matters = (id) => statuses[id] === "R" || (statuses[id] === "F" && statuses[0] === "F");
    const opening = [...this.folded].filter((id) => matters(id) && !this.chosen.has(id));
    const closing = [...this.opened].filter((id) => !matters(id) && !this.chosen.has(id));
    for (const id of opening) this.folded.delete(id) && this.opened.add(id);
    for (const id of closing) this.opened.delete(id) && this.folded.add(id);
    return opening.length + closing.length > 0;
  }

  draw() {
    this.wide = this.element.clientWidth >= WIDE_ENOUGH;
    this.boxes = new Map();
    this.content.replaceChildren();
    this.width = 0;
    this.height = this.drawNode(this.root, MARGIN, MARGIN) + MARGIN;
    this.paint();
  }

  // Returns the lowest edge of the node and all below it.
  drawNode(node, x, y) {
    const { width, height } = this.drawBox(node, x, y);
    const level = LINE / 2 + PADDING * 0.75;
    let bottom = this.wide ? y - ROW_GAP : y + height;
    for (const child of this.folded.has(node.id) ? [] : node.children) {
      const [left, top] = [x + (this.wide ? width + COLUMN_GAP : INDENT), bottom + ROW_GAP];
      const start = this.wide ? `M${x + width} ${y + level}h${COLUMN_GAP / 2}` : `M${x + INDENT / 2} ${y + height}`;
      this.content.prepend(svg("path", { d: `${start}V${top + level}H${left}` }));
      bottom = this.drawNode(child, left, top);
    }
    return Math.max(bottom, y + height);
  }

  drawBox(node, x, y) {
    const isFolded = this.folded.has(node.id);
    const name = node.name === node.kind ? node.name : `${node.name} (${node.kind})`;
    const title = `${node.branch ? (isFolded ? "▸ " : "▾ ") : ""}${name}${isFolded ? ` +${descendants(node).length}` : ""}`;
    const settings = this.wide ? node.settings : [node.settings.join(", ")];
    const lines = [["role", node.role], ["title", title], ...settings.map((text) => ["", text])]
      .flatMap(([style, text]) => wrapped(text).map((line) => [style, line]));
    const speaks = this.live && !node.branch;
    const room = Math.max(...lines.map(([, line]) => columns(line)), speaks ? MESSAGE_ROOM : 0);
    const width = (room + (this.live ? 2 : 0)) * CHARACTER + 2 * PADDING;
    const height = (lines.length + speaks) * LINE + 1.5 * PADDING;
    const text = (style, row, content, left = PADDING) =>
      svg("text", { class: style, x: left, y: PADDING + 10 + row * LINE }, content);
    const [message, mark] = [text("message", lines.length, ""), text("title", 0, "", width - 16)];
    const tip = svg("title");
    const group = svg(
      "g",
      { transform: `translate(${x} ${y})`, "data-id": node.id, role: "treeitem", class: node.branch ? "branch" : "leaf" },
      tip,
      svg("rect", { width, height, rx: node.branch ? 3 : 10 }),
      ...lines.map(([style, line], row) => text(style, row, line)),
      mark,
      ...(speaks ? [message] : []),
    );
    if (node.branch) group.setAttribute("tabindex", 0);
    if (node.branch) group.setAttribute("aria-expanded", !isFolded);
    this.content.append(group);
    this.boxes.set(node.id, { group, message, mark, tip, name, room, y, height });
    this.width = Math.max(this.width, x + width + MARGIN);
    return { width, height };
  }

  paint() {
    for (const [id, box] of this.boxes) {
      const [status, words] = [this.sample?.statuses[id] ?? "-", this.sample?.messages[id] ?? ""];
      box.group.dataset.status = status;
      box.mark.textContent = MARKS[status] ?? "";
      box.message.textContent = words.length > box.room + 2 ? `${words.slice(0, box.room + 1)}…` : words;
      box.tip.textContent = this.live ? `${box.name}: ${WORDS[status]}. ${words}` : box.name;
    }
  }

  fit(leastScale) {
    const { clientWidth, clientHeight } = this.element;
    const scale = clamp(Math.min(clientWidth / this.width, clientHeight / this.height), leastScale, 1);
    Object.assign(this.viewport, { x: 0, y: 0, scale: scale || 1, touched: false });
    this.bringIntoView();
  }

  bringIntoView() {
    const { viewport, element } = this;
    const active = [...this.boxes.values()].findLast((box) => "RF".includes(box.group.dataset.status));
    const overflow = Math.max(this.height * viewport.scale - element.clientHeight, 0);
    if (active) viewport.y = -clamp((active.y + active.height) * viewport.scale - element.clientHeight * 0.8, 0, overflow);
    this.place();
  }

  place() {
    const { x, y, scale } = this.viewport;
    this.content.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  }
}
