// Draws each `.explorer` from the grid that the build put inside it.
const WIDTH = 480, HEIGHT = 250, LEFT = 68, RIGHT = 20, TOP = 10, BOTTOM = 44;

function add(parent, tag, attributes = {}, text = "") {
  const isDrawing = tag === "svg" || parent instanceof SVGElement;
  const node = isDrawing
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.textContent = text;
  return parent.appendChild(node);
}

function scale(ticks, from, to, transform = (value) => value) {
  const low = transform(ticks[0]), high = transform(ticks.at(-1));
  return (value) => from + ((transform(value) - low) / (high - low)) * (to - from);
}

function drawAxes(svg, grid, x, y) {
  for (const tick of grid.yTicks) {
    add(svg, "line", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(tick), y2: y(tick), class: "rule" });
    add(svg, "text", { x: LEFT - 6, y: y(tick) + 4, "text-anchor": "end" }, tick.toLocaleString("en"));
  }
  for (const tick of grid.xTicks) {
    add(svg, "text", { x: x(tick), y: HEIGHT - BOTTOM + 17, "text-anchor": "middle" }, tick);
  }
  const level = y(grid.benchmark), middle = (TOP + HEIGHT - BOTTOM) / 2;
  add(svg, "line", { x1: LEFT, x2: WIDTH - RIGHT, y1: level, y2: level, class: "benchmark" });
  add(svg, "text", { x: (LEFT + WIDTH - RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, grid.xLabel);
  add(svg, "text", { transform: `translate(12 ${middle}) rotate(-90)`, "text-anchor": "middle" }, grid.yLabel);
}

function build(root) {
  const grid = JSON.parse(root.querySelector("script").textContent);
  const sliders = grid.controls.map((control) => {
    const label = add(root, "label", {}, control.label);
    const input = add(label, "input", { type: "range", max: control.options.length - 1, value: control.start });
    input.addEventListener("input", update);
    return { input, shown: add(label, "span"), options: control.options };
  });
  const readout = add(root, "p", { class: "readout", "aria-live": "polite" });
  const svg = add(root, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" });
  const x = scale(grid.xTicks, LEFT, WIDTH - RIGHT);
  const y = scale(grid.yTicks, HEIGHT - BOTTOM, TOP, grid.log ? Math.log10 : undefined);
  drawAxes(svg, grid, x, y);
  const points = (curve) => curve.map((value, i) => `${x(grid.x[i])},${y(value)}`).join(" ");
  const chosen = () =>
    grid.cases[sliders.reduce((index, s) => index * s.options.length + Number(s.input.value), 0)];
  const band = add(svg, "polygon", { class: "band" });
  add(svg, "polyline", { class: "start", points: points(grid.curves[chosen().curve]) });
  const line = add(svg, "polyline", { class: "line" });
  const dot = add(svg, "circle", { r: 0 });

  function update() {
    for (const { input, shown, options } of sliders) {
      shown.textContent = options[input.value];
      input.setAttribute("aria-valuetext", shown.textContent);
    }
    const { curve, mark, text } = chosen(), values = grid.curves[curve];
    line.setAttribute("points", points(values));
    if (grid.lows) {
      const top = grid.highs[curve].map((value) => Math.min(value, grid.yTicks.at(-1)));
      band.setAttribute("points", `${points(grid.lows[curve])} ${points(top).split(" ").reverse().join(" ")}`);
    }
    readout.textContent = text;
    svg.setAttribute("aria-label", `${grid.yLabel} against ${grid.xLabel}. ${text}`);
    if (mark !== undefined) {
      Object.entries({ cx: x(grid.x[mark]), cy: y(values[mark]), r: 5 })
        .forEach(([name, value]) => dot.setAttribute(name, value));
    }
  }
  update();
}

document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".explorer").forEach(build));
