// Trends across waves. Their data holds finished texts, which also say where the points stand.

const WAVE_NAME_WIDTH = 62; // a longer name wraps
const TREND_HEIGHT = 205;
const SHARED_HEIGHT = 300; // of a chart with several lines
const LINE_HEIGHT = 14;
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

const numberIn = (text) => parseFloat([...text].filter((c) => /[-\d]/.test(c) || c === study.separator).join("").replace(",", "."));

/** A group's lines, with places from 0 to 100. A point is stored as "figure|interval". */
function placedSeries({ ticks, lines }) {
  const [low, high] = [ticks[0], ticks.at(-1)].map(numberIn);
  const place = (text) => Math.min(100, Math.max(0, (100 * (numberIn(text) - low)) / (high - low)));
  function placed(stored) {
    const [text, span] = stored.split("|");
    return { text, span, place: place(text), limits: span && span.split(" to ").map(place) };
  }
  return lines.map(([label, points]) => ({ label, ticks, points: points.map((point) => point && placed(point)) }));
}

function drawBand(parent, points, x, y, ink) {
  const limited = (index) => points[index]?.span;
  for (let first = 0; first < points.length; first++) {
    if (!limited(first)) continue;
    const run = [first];
    while (limited(first + 1)) run.push(++first);
    // A wave on its own gets a narrow band of its own.
    const stops = run.length > 1 ? run.map((i) => [x(i), i]) : [-7, 7].map((d) => [x(first) + d, first]);
    const edge = (limit) => stops.map(([across, i]) => `${across},${y(points[i].limits[limit])}`);
    const outline = [...edge(0), ...edge(1).reverse()].join(" ");
    shape(parent, "polygon", { points: outline, fill: colour(ink), "fill-opacity": 0.15 });
  }
}

/** Writes each line's name beside its last point, moved apart where the names would touch. */
function nameLines(parent, names, left, top, bottom) {
  names.sort((a, b) => a.at - b.at);
  const room = (name) => LINE_HEIGHT * name.lines.length + 4;
  let edge = top;
  for (const name of names) edge = (name.top = Math.max(edge, name.at - room(name) / 2)) + room(name);
  edge = bottom;
  for (const name of [...names].reverse()) edge = name.top = Math.min(name.top, edge - room(name));
  for (const name of names) {
    line(parent, name.from + 7, name.at, left - 4, name.top + room(name) / 2, name.ink, { "stroke-dasharray": "1 3" });
    name.lines.forEach((words, i) => write(parent, words, left, name.top + 13 + LINE_HEIGHT * i, { ink: name.ink, bold: true }));
  }
}

function trendPanel(parent, series, waves, left, top, width, height) {
  const shared = series.length > 1;
  const nameWidth = shared ? Math.min(0.3 * width, Math.max(...series.map(({ label }) => widthOf(label, { bold: true }) + 8))) : 0;
  const step = (width - nameWidth - axisWidth(series[0].ticks)) / waves.length;
  const everyName = thinning(Math.min(WAVE_NAME_WIDTH, Math.max(...waves.map((wave) => widthOf(wave)))), step);
  const names = waves.map((wave) => wrap(wave, Math.min(step * everyName - 6, step + 60), {}, 3));
  const bottom = top + height - 12 - LINE_HEIGHT * Math.max(...names.map((lines) => lines.length));
  const { start, y } = valueAxis(parent, series[0].ticks, left, left + width - nameWidth - 8 * shared, top + 22, bottom);
  const x = (index) => start + step * (index + 0.5);
  const kept = (index, every) => (waves.length - 1 - index) % every === 0;
  names.forEach((lines, index) => kept(index, everyName) &&
    lines.forEach((words, i) => write(parent, words, x(index), bottom + 18 + LINE_HEIGHT * i, { anchor: "middle" })));

  series.forEach(({ points }, n) => drawBand(parent, points, x, y, `line-${n}`));
  series.forEach(({ points }, n) => points.forEach((point, index) => {
    if (!point) return;
    const before = points[index - 1];
    if (before) line(parent, x(index - 1), y(before.place), x(index), y(point.place), `line-${n}`, { "stroke-width": 2 });
    const dot = shape(parent, "circle", { cx: x(index), cy: y(point.place), r: 4, fill: colour(`line-${n}`) });
    shape(dot, "title").textContent = pointText(point, waves[index]);
  }));

  const everyValue = thinning(Math.max(...series.flatMap(({ points }) => points.map((p) => widthOf(p?.text ?? "") + 6))), step);
  waves.forEach((_, index) => {
    if (!kept(index, everyValue)) return;
    const here = series.flatMap(({ points }, n) => (points[index] ? [{ text: points[index].text, n, at: y(points[index].place) }] : []));
    const taken = here.map(({ at }) => at);
    // A figure goes above its point, or below in a steep dip. Where neither side is free, only its tooltip has it.
    for (const { text, n, at } of here.sort((a, b) => a.at - b.at)) {
      const inDip = [-1, 1].some((side) => y(series[n].points[index + side]?.place ?? 0) < at - step / 3);
      const middle = (inDip ? [at + 14, at - 14] : [at - 14, at + 14]).find((spot) => spot < bottom && taken.every((other) => Math.abs(other - spot) >= 12));
      if (middle === undefined) continue;
      taken.push(middle);
      write(parent, text, x(index), middle + 4, { ink: shared ? `line-${n}` : "text", anchor: "middle", bold: true });
    }
  });
  if (!shared) return;
  const most = Math.floor(((height - 10) / series.length - 4) / LINE_HEIGHT);
  nameLines(parent, series.map(({ label, points }, n) => {
    const last = points.findLastIndex(Boolean);
    return { lines: wrap(label, nameWidth, { bold: true }, most), ink: `line-${n}`, from: x(last), at: y(points[last].place) };
  }), left + width - nameWidth, top, top + height - 10);
}

function pointText(point, wave) {
  return tidy(`${wave}: ${point?.text ?? "no result"}${point?.span ? ` (${point.span})` : ""}`);
}

/** Small panels side by side from `top` down; returns where they end. */
function trendGrid(parent, series, waves, top, width) {
  const narrowest = Math.min(420, 80 + (WAVE_NAME_WIDTH + 4) * Math.max(3, waves.length));
  const across = Math.max(1, Math.min(Math.floor(width / narrowest), series.length === 4 ? 2 : series.length));
  const each = Math.min(width / across, 220 * waves.length);
  series.forEach((one, index) => {
    const [left, down] = [(index % across) * each, top + Math.floor(index / across) * TREND_HEIGHT];
    const [room, title] = [each - (across > 1 ? 28 : 4), { size: 13, ink: "text", bold: true }];
    write(parent, wrap(one.label, room, title, 1)[0] ?? "", left, down + 13, title);
    trendPanel(parent, [one], waves, left, down + 16, room, TREND_HEIGHT - 24);
  });
  return top + TREND_HEIGHT * Math.ceil(series.length / across);
}

/** A card's lines share one chart. A panel has Total's, then one for each column of the chosen group. */
function drawTrend(parent, figure, width) {
  const { waves, groups } = chartData(figure);
  const [total, chosen] = [groups[0], groups[chosenGroup() || -1]].map((group) => (group ? placedSeries(group) : []));
  const said = [...total, ...chosen].map(
    ({ label, points }) => `${label}. ${points.map((p, i) => pointText(p, waves[i])).join("; ")}.`,
  );
  parent.setAttribute("aria-label", `Trend by wave. ${said.join(" ")}`);
  if (!figure.closest(".answer")) {
    const height = total.length > 1 ? SHARED_HEIGHT : TREND_HEIGHT;
    trendPanel(parent, total, waves, 0, 0, Math.min(width, 300 * waves.length), height);
    return height;
  }
  return trendGrid(parent, chosen, waves, trendGrid(parent, total, waves, 0, width), width);
}

