// The charts that a script draws. Each draws into `parent` at `width` and returns its height.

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
