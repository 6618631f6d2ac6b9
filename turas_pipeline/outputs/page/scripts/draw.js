// HTML and SVG building blocks. Text only ever enters as text nodes. An SVG's styles are
// attributes, so a saved chart needs no style sheet.

const FONT = "Arial, Helvetica, sans-serif";
const rootStyle = getComputedStyle(document.documentElement);
const colour = (name) => rootStyle.getPropertyValue(`--${name}`).trim();
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
// XML cannot hold control characters, and a tab or a line end would break a pasted table.
const tidy = (text) => text.replace(/[\s\p{Cc}\ufffe\uffff]+/gu, " ").trim();
const textOf = (element) => tidy(element?.textContent ?? "");
const ruler = document.createElement("canvas").getContext("2d");

/** An HTML element. Attributes and children that are false, null or "" are left out. */
function tag(name, attributes, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) if (value || value === 0) element.setAttribute(key, value);
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

const fromTemplate = (id) => document.getElementById(id).content.cloneNode(true);

function shape(parent, name, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  parent?.append(element);
  return element;
}

function line(parent, x1, y1, x2, y2, ink, more = {}) {
  return shape(parent, "line", { x1, y1, x2, y2, stroke: colour(ink), ...more });
}

function write(parent, text, x, y, { size = 12, ink = "muted", anchor = "start", bold } = {}) {
  const style = { "font-size": size, "font-weight": bold ? "bold" : "normal", fill: colour(ink) };
  shape(parent, "text", { x, y, "text-anchor": anchor, ...style }).textContent = tidy(text);
}

function widthOf(text, { size = 12, bold } = {}) {
  ruler.font = `${bold ? "bold" : "normal"} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** The lines of `text` that fit `width`, cut short with an ellipsis after `most` of them. */
function wrap(text, width, style = {}, most = 2) {
  const lines = [];
  let rest = [...tidy(text)];
  while (rest.length && lines.length < most) {
    let end = 1;
    while (end < rest.length && widthOf(rest.slice(0, end + 1).join(""), style) <= width) end++;
    if (end < rest.length && lines.length === most - 1) {
      return [...lines, `${rest.slice(0, Math.max(1, end - 2)).join("")}…`];
    }
    const space = rest.lastIndexOf(" ", end);
    if (end < rest.length && space > 0) end = space + 1;
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(end);
  }
  return lines;
}

/** Writes wrapped text downwards from `top`, and returns where it ends. */
function paragraph(parent, text, x, top, width, style, most) {
  const lines = wrap(text, width, style, most);
  const leading = 1.3 * (style.size ?? 12);
  lines.forEach((words, index) => write(parent, words, x, top + leading * (index + 0.8), style));
  return top + leading * lines.length;
}

function newDrawing() {
  return shape(null, "svg", { "font-family": FONT });
}

function setSize(svg, width, height) {
  svg.setAttribute("width", width);
  svg.setAttribute("height", Math.ceil(height));
  svg.setAttribute("viewBox", `0 0 ${width} ${Math.ceil(height)}`);
}
