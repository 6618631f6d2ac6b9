// A chart as a file for slides, with its title, key and notes.

const SLIDE = { width: 960, margin: 32 };
const NO_COLOUR = "rgba(0, 0, 0, 0)";

/** A box's background and borders. A turned box is a diamond, and a round one a circle. */
function traceBox(parent, style, { x, y, width, height }) {
  const rx = style.borderTopLeftRadius.endsWith("%") ? width / 2 : parseFloat(style.borderTopLeftRadius);
  const transform = style.rotate === "none" ? "" : `rotate(${parseFloat(style.rotate)} ${x + width / 2} ${y + height / 2})`;
  const turned = transform ? { transform } : {};
  if (style.backgroundColor !== NO_COLOUR) shape(parent, "rect", { x, y, width, height, rx, fill: style.backgroundColor, ...turned });
  const borders = ["Top", "Right", "Bottom", "Left"].map((side) => ({
    stroke: style[`border${side}Color`],
    "stroke-width": parseFloat(style[`border${side}Width`]),
    ...(style[`border${side}Style`] === "dotted" ? { "stroke-dasharray": "2 3" } : {}),
  }));
  const [top, right, bottom, left] = borders.map((border) => border["stroke-width"] / 2);
  if (top && right && bottom && left) {
    const inside = { x: x + left, y: y + top, width: width - 2 * left, height: height - 2 * top };
    shape(parent, "rect", { ...inside, rx, fill: "none", ...borders[0], ...turned });
    return;
  }
  const sides = [
    [x, y + top, x + width, y + top],
    [x + width - right, y, x + width - right, y + height],
    [x, y + height - bottom, x + width, y + height - bottom],
    [x + left, y, x + left, y + height],
  ];
  sides.forEach(([x1, y1, x2, y2], side) => {
    if (borders[side]["stroke-width"]) shape(parent, "line", { x1, y1, x2, y2, ...borders[side] });
  });
}

/** A text node, line by line as the browser wrapped it. */
function traceText(parent, node, style) {
  const [range, lines] = [document.createRange(), []];
  let offset = 0;
  for (const character of node.data) {
    range.setStart(node, offset);
    range.setEnd(node, (offset += character.length));
    const box = range.getClientRects()[0];
    if (box && Math.abs(box.y - lines.at(-1)?.box.y) < 4) lines.at(-1).text += character;
    else if (box && character.trim()) lines.push({ box, text: character });
  }
  const look = { "font-size": parseFloat(style.fontSize), "font-weight": style.fontWeight > 500 ? "bold" : "normal", fill: style.color };
  for (const { box, text } of lines) {
    shape(parent, "text", { x: box.x, y: box.y + 0.81 * box.height, ...look }).textContent = tidy(text);
  }
}

/** Copies what the browser laid out into plain SVG shapes, so that a chart is drawn only once. */
function trace(parent, element) {
  const [style, box] = [getComputedStyle(element), element.getBoundingClientRect()];
  if (style.display === "none" || style.visibility === "hidden") return;
  traceBox(parent, style, box);
  for (const name of ["::before", "::after"]) {
    const part = getComputedStyle(element, name);
    if (part.content === "none" || part.position !== "absolute") continue;
    const [left, top, width, height] = [part.left, part.top, part.width, part.height].map(parseFloat);
    traceBox(parent, part, { x: box.x + left, y: box.y + top, width, height });
  }
  for (const child of element.childNodes) {
    if (child instanceof Text) traceText(parent, child, style);
    else if (child instanceof HTMLElement) trace(parent, child);
  }
}

/** Lays a block's chart out afresh at a slide's width, whatever the window's, and traces it. */
function drawBlock(parent, block, width) {
  const copies = all(".key, .drawing", block).map((part) => part.cloneNode(true));
  const easel = tag("div", { class: "easel", style: `width:${width}px;font-family:${FONT}` }, copies);
  document.body.append(easel);
  const shrink = Math.min(1, width / easel.scrollWidth); // a wide table cannot wrap
  trace(shape(parent, "g", { transform: `scale(${shrink})` }), easel);
  const height = easel.offsetHeight * shrink;
  easel.remove();
  return height;
}

/** What a reader needs who sees the chart without the page. */
function slideNotes(block) {
  const said = (selector, root) => all(selector, root).map(textOf).join(" ");
  const marked = all("tbody:not([hidden]) td.marks", block).some(textOf);
  return [
    `${baseNotes(block)} ${said(".for-slide", block)}`,
    marked ? `${said("#marks")} ${said("#tests")}` : "",
    said(block.closest(".card, .answer") ? "footer p" : "#source"),
  ];
}

function slideOf(block) {
  const { width, margin } = SLIDE;
  const inner = width - 2 * margin;
  const figure = block.querySelector("[data-chart]");
  const svg = newDrawing();
  const paper = shape(svg, "rect", { width, fill: colour("paper") });
  shape(svg, "title").textContent = titleOf(block);
  let y = paragraph(svg, titleOf(block), margin, 26, inner, { size: 22, ink: "brand-ink", bold: true }, 4);
  y = paragraph(svg, ownerOf(block).dataset.question ?? textOf(block.querySelector(".topic-of-chart")), margin, y + 2, inner, { size: 14 }, 3);
  const body = shape(svg, "g", { transform: `translate(${margin} ${y + 16})` });
  y += 30 + (figure ? CHARTS[figure.dataset.chart](body, figure, inner) : drawBlock(body, block, inner));
  for (const note of slideNotes(block)) y = paragraph(svg, note, margin, y + 2, inner, { size: 11 }, 5);
  setSize(svg, width, y + 22);
  paper.setAttribute("height", svg.getAttribute("height"));
  return svg;
}

/** Letters and digits only, so that no label can steer the file into another folder. */
function fileName(block, extension) {
  const words = `${ownerOf(block).dataset.id ?? ""} ${titleOf(block)}`;
  const stem = [...(words.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join("-")].slice(0, 60).join("");
  const kind = block.querySelector("[data-chart]")?.dataset.chart ?? (block.matches(".intervals") ? "intervals" : "chart");
  return `${stem.replace(/-$/, "") || "result"}-${kind}.${extension}`;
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
