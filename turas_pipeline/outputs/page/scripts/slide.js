// A chart as a file for slides, with its title, key and notes.

const SLIDE = { width: 960, margin: 32 };
const INKS = { formula: "brand-ink", bootstrap: "accent-ink", credible: "third-ink" };
const variable = (element, name) => parseFloat(element.style.getPropertyValue(`--${name}`));

function drawInterval(parent, mark, from, to, at, y) {
  const method = mark.classList[0];
  const [ink, fill] = [INKS[method], colour(INKS[method])];
  const dotted = mark.classList.contains("cut") ? { "stroke-dasharray": "2 3" } : {};
  line(parent, from, y, to, y, ink, { "stroke-width": 2, ...dotted });
  if (method === "formula") shape(parent, "circle", { cx: at, cy: y, r: 4.5, fill });
  else if (method === "credible") shape(parent, "path", { d: `M${at} ${y - 5.5}l5.5 5.5-5.5 5.5-5.5-5.5z`, fill });
  else {
    const box = { x: at - 3.5, y: y - 3.5, width: 7, height: 7 };
    shape(parent, "rect", { ...box, fill: colour("paper"), stroke: fill, "stroke-width": 2 });
  }
}

/** Redraws the rows that the table shows, from the places and texts in the table itself. */
function drawIntervals(parent, block, width) {
  const table = block.querySelector("table");
  const [left, right] = [250, width - 250];
  const x = (place) => left + ((right - left) * place) / 100;
  const grid = shape(parent, "g");
  let next = 0;
  for (const entry of all(".key span", block)) {
    drawInterval(parent, entry.querySelector("i"), next, next + 28, next + 14, 8);
    write(parent, textOf(entry), next + 35, 12);
    next += 58 + widthOf(textOf(entry));
  }
  write(parent, "Result", right + 85, 46, { anchor: "end" });
  write(parent, "Base", width, 46, { anchor: "end" });
  let y = 54;
  for (const row of shownRows(table).slice(1)) {
    const style = { size: 14, ink: "text", bold: row.matches(".total tr, .group") };
    if (row.matches(".group")) {
      y = paragraph(parent, textOf(row.querySelector(".name")), 0, y + 10, left - 24, style, 6);
      continue;
    }
    const marks = all("i", row);
    const name = `${textOf(row.querySelector(".name"))} ${textOf(row.querySelector(".letter"))}`;
    const lines = wrap(name, left - 24, style, 12);
    const beside = wrap(textOf(row.querySelector(".marks")), 100, { size: 12 }, 200);
    const height = Math.max(11 * marks.length, 17 * lines.length, 15 * beside.length) + 11;
    const middle = y + height / 2;
    const stack = (texts, across, leading, look) =>
      texts.forEach((text, i) => write(parent, text, across, middle + 5 + leading * (i - (texts.length - 1) / 2), look));
    stack(lines, 0, 17, style);
    stack([textOf(row.querySelector(".value"))], right + 85, 0, { ...style, bold: true, anchor: "end" });
    stack(beside, right + 95, 15, { ink: "text" });
    stack([textOf(row.querySelector(".base"))], width, 0, { size: 13, anchor: "end" });
    marks.forEach((mark, index) => {
      const [from, to, at] = ["from", "to", "at"].map((end) => x(variable(mark, end)));
      drawInterval(parent, mark, from, to, at, middle + 11 * (index - (marks.length - 1) / 2));
    });
    y += height;
    line(grid, 0, y, width, y, "faint");
  }
  all(".axis span", table).forEach((tick, index, ticks) => {
    const across = x((100 * index) / (ticks.length - 1));
    line(grid, across, 54, across, y, "faint");
    write(parent, textOf(tick), across, 46, { anchor: "middle" });
  });
  const total = x(variable(table, "total"));
  if (total) line(grid, total, 54, total, y, "muted", { "stroke-dasharray": "2 3" });
  return y;
}

/** What a reader needs who sees the chart without the page. */
function slideNotes(block, panel) {
  const said = (selector, root) => all(selector, root).map(textOf).join(" ");
  const marked = all("tbody:not([hidden]) td.marks", block).some(textOf);
  return [
    `${said("header .callout, .base-text", panel)} ${said(".for-slide", block)}`,
    marked ? `${said("#marks")} ${said("#tests")}` : "",
    said(panel.matches(".result") ? "footer p" : "#source"),
  ];
}

function slideOf(block) {
  const { width, margin } = SLIDE;
  const inner = width - 2 * margin;
  const panel = block.closest(".panel");
  const figure = block.querySelector("[data-chart]");
  const svg = newDrawing();
  const paper = shape(svg, "rect", { width, fill: colour("paper") });
  shape(svg, "title").textContent = titleOf(block);
  let y = paragraph(svg, titleOf(block), margin, 26, inner, { size: 22, ink: "brand-ink", bold: true }, 3);
  y = paragraph(svg, panel.dataset.question ?? textOf(panel.querySelector(".wording")), margin, y + 2, inner, { size: 14 }, 3);
  const body = shape(svg, "g", { transform: `translate(${margin} ${y + 16})` });
  y += 30 + (figure ? CHARTS[figure.dataset.chart](body, figure, inner) : drawIntervals(body, block, inner));
  for (const note of slideNotes(block, panel)) y = paragraph(svg, note, margin, y + 2, inner, { size: 11 }, 5);
  setSize(svg, width, y + 22);
  paper.setAttribute("height", svg.getAttribute("height"));
  return svg;
}

const titleOf = (block) => textOf(block.closest(".panel").querySelector("h3"));

/** Letters and digits only, so that no label can steer the file into another folder. */
function fileName(block, extension) {
  const words = `${block.closest(".panel").dataset.id ?? ""} ${titleOf(block)}`;
  const stem = [...(words.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-")].slice(0, 60).join("");
  const kind = block.querySelector("[data-chart]")?.dataset.chart ?? "intervals";
  return `${stem.replace(/-$/, "") || "chart"}-${kind}.${extension}`;
}

async function asPng(source) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}`;
  await image.decode();
  const zoom = Math.min(2, 8000 / image.height); // browsers refuse very large canvases
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [image.width * zoom, image.height * zoom];
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}

async function saveChart(block, extension) {
  const source = new XMLSerializer().serializeToString(slideOf(block));
  const file = extension === "png" ? await asPng(source) : new Blob([source], { type: "image/svg+xml" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = fileName(block, extension);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  return `Saving ${link.download}`;
}
