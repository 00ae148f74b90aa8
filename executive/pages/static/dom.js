// Users' text reaches the page only as text nodes, through these helpers or textContent.

export const byId = (id) => document.getElementById(id);
export const pageData = () => JSON.parse(byId("data").textContent);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export function legend(id, entries) {
  const swatch = (name, style = "solid") =>
    html("i", { style: `color: var(--${name}); border-top-style: ${style}` });
  byId(id).replaceChildren(
    ...entries.map(([text, name, style]) => html("span", {}, swatch(name, style), text)),
  );
}

export function badge(id, kind, text) {
  const element = byId(id);
  element.className = `badge ${kind}${element.classList.contains("small") ? " small" : ""}`;
  element.textContent = text;
}

// Buttons to choose one robot of a team.
export function robotTabs(robots, choose) {
  const tabs = robots.length < 2 ? [] : robots.map((robot) => html("button", {}, robot.name));
  const select = (chosen) => {
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", index === chosen));
    choose(chosen);
  };
  tabs.forEach((tab, index) => tab.addEventListener("click", () => select(index)));
  byId("robots").replaceChildren(...tabs);
  return select;
}

// A cleared canvas context that is sharp on any screen, in CSS pixels.
export function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.lineJoin = "round";
  return { context, width, height };
}

// 1, 2 or 5 times a power of ten, and no less than `rough`.
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
}

// The index of the last item at or before time t; -1 if there is none.
export function indexAt(items, t) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].t <= t + 1e-6) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
