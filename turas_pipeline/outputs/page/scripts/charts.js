// The trend and the histogram. Each draws into `parent` at `width` and returns its height.
// Their data holds finished texts, and places from 0 to 100 along the axis.

const WAVE_NAME_WIDTH = 62; // a longer name wraps
const TREND_HEIGHT = 205;
const axisWidth = (ticks) => Math.max(...ticks.map((tick) => widthOf(tick))) + 10;
const chartData = (figure) => JSON.parse(figure.querySelector("script").textContent);

/** Draws a value axis with its grid; returns its left edge and the height of a place on it. */
function valueAxis(parent, ticks, left, right, top, bottom) {
  const start = left + axisWidth(ticks);
  const y = (place) => bottom - ((bottom - top) * place) / 100;
  ticks.forEach((tick, index) => {
    const height = y((100 * index) / (ticks.length - 1));
    line(parent, start, height, right, height, "rule");
    write(parent, tick, start - 8, height + 4, { anchor: "end" });
  });
  return { start, y };
}

/** Every how manyth label to keep so that labels `needed` wide do not touch. */
const thinning = (needed, step) => Math.max(1, Math.ceil((needed + 8) / step));

function drawBand(parent, points, x, y) {
  const ink = colour("brand-ink");
  const limited = (index) => points[index]?.[3];
  for (let first = 0; first < points.length; first++) {
    if (!limited(first)) continue;
    const run = [first];
    while (limited(first + 1)) run.push(++first);
    // A wave on its own gets a narrow band of its own.
    const stops = run.length > 1 ? run.map((i) => [x(i), i]) : [-7, 7].map((d) => [x(first) + d, first]);
    const edge = (limit) => stops.map(([across, i]) => `${across},${y(points[i][limit])}`);
    const outline = [...edge(4), ...edge(5).reverse()].join(" ");
    shape(parent, "polygon", { points: outline, fill: ink, "fill-opacity": 0.14 });
  }
}

// A point is [value's text, its place, small base?, interval's text, lower place, upper place].
function trendPanel(parent, { label, ticks, points }, waves, left, top, width, height) {
  const title = { size: 13, ink: "text", bold: true };
  write(parent, wrap(label, width, title, 1)[0] ?? "", left, top + 13, title);
  const [span, widest] = [width - axisWidth(ticks), Math.max(...waves.map((wave) => widthOf(wave)))];
  const step = span / waves.length;
  const everyName = thinning(Math.min(WAVE_NAME_WIDTH, widest), step);
  const names = waves.map((wave) => wrap(wave, Math.min(step * everyName - 6, step + 60), {}, 3));
  const bottom = top + height - 16 - 14 * Math.max(...names.map((lines) => lines.length));
  const { start, y } = valueAxis(parent, ticks, left, left + width, top + 40, bottom);
  const x = (index) => start + step * (index + 0.5);
  const kept = (index, every) => (waves.length - 1 - index) % every === 0;
  const everyValue = thinning(Math.max(...points.map((p) => widthOf(p?.[0] ?? "") + 6)), step);
  drawBand(parent, points, x, y);
  points.forEach((point, index) => {
    if (kept(index, everyName)) {
      names[index].forEach((words, i) => write(parent, words, x(index), bottom + 18 + 14 * i, { anchor: "middle" }));
    }
    if (!point) return;
    const [text, place, small] = point;
    const before = points[index - 1];
    if (before) line(parent, x(index - 1), y(before[1]), x(index), y(place), "brand-ink", { "stroke-width": 2 });
    const dot = shape(parent, "circle", { cx: x(index), cy: y(place), r: 4, fill: colour("brand-ink") });
    shape(dot, "title").textContent = pointText(point, waves[index]);
    if (kept(index, everyValue)) {
      write(parent, text + (small ? "*" : ""), x(index), y(point[5] ?? place) - 8, { ink: "text", anchor: "middle", bold: true });
    }
  });
}

function pointText(point, wave) {
  return tidy(`${wave}: ${point ? point[0] : "no result"}${point?.[3] ? ` (${point[3]})` : ""}`);
}

/** Small panels side by side from `top` down; returns where they end. */
function trendGrid(parent, series, waves, top, width) {
  const narrowest = Math.min(420, 80 + (WAVE_NAME_WIDTH + 4) * Math.max(3, waves.length));
  const across = Math.max(1, Math.min(Math.floor(width / narrowest), series.length === 4 ? 2 : series.length));
  const each = Math.min(width / across, 220 * waves.length);
  series.forEach((one, index) => {
    const [left, down] = [(index % across) * each, top + Math.floor(index / across) * TREND_HEIGHT];
    trendPanel(parent, one, waves, left, down, each - (across > 1 ? 28 : 4), TREND_HEIGHT - 6);
  });
  return top + TREND_HEIGHT * Math.ceil(series.length / across);
}

/** The trends on Total, then those of the chosen banner group's columns where there are any. */
function drawTrend(parent, figure, width) {
  const { waves, groups } = chartData(figure);
  const [total, chosen] = [groups[0], groups[chosenGroup() || -1] ?? []];
  const said = [...total, ...chosen].map(
    ({ label, points }) => `${label}. ${points.map((p, i) => pointText(p, waves[i])).join("; ")}.`,
  );
  parent.setAttribute("aria-label", `Trend by wave. ${said.join(" ")}`);
  return trendGrid(parent, chosen, waves, trendGrid(parent, total, waves, 0, width), width);
}

function drawHistogram(parent, figure, width) {
  const { bars, ticks, edges, summary } = chartData(figure);
  parent.setAttribute("aria-label", summary);
  write(parent, "Respondents", 0, 12);
  const { start, y } = valueAxis(parent, ticks, 0, width - 20, 28, 200);
  const step = (width - 20 - start) / bars.length;
  bars.forEach(([place, text], index) => {
    // A lone extreme weight is the point of this chart, so its bar never vanishes.
    const height = place === null ? 0 : Math.max(2, y(0) - y(place));
    const box = { x: start + step * index + 0.5, y: y(0) - height, width: step - 1, height };
    shape(shape(parent, "rect", { ...box, fill: colour("brand-ink") }), "title").textContent = text;
  });
  const every = thinning(Math.max(...edges.map((edge) => widthOf(edge))) + 14, step);
  edges.forEach((edge, index) => {
    if (index % every) return;
    line(parent, start + step * index, 200, start + step * index, 205, "muted");
    write(parent, edge, start + step * index, 219, { anchor: "middle" });
  });
  write(parent, "Weight", (start + width - 20) / 2, 239, { anchor: "middle" });
  return 245;
}

const CHARTS = { trend: drawTrend, histogram: drawHistogram };

function showChart(figure, width = figure.clientWidth) {
  const state = `${width} ${chosenGroup()}`;
  if (!width || figure.dataset.drawn === state) return;
  const svg = newDrawing();
  svg.setAttribute("role", "img");
  setSize(svg, width, CHARTS[figure.dataset.chart](svg, figure, width));
  figure.querySelector("svg")?.remove();
  figure.append(svg);
  figure.dataset.drawn = state;
}
