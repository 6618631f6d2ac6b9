// An answer's interval panel, built when it is asked for from the finished texts in its card.

const dialog = document.getElementById("answer");
let panelLines;

/** The panels are unpacked when the first is wanted, and a card's are read when it is. */
async function unpackPanels() {
  panelLines ??= await unpack("panels");
}

const panelsOf = (card) => JSON.parse(panelLines[cards.indexOf(card)]);

const sign = (text, words, more = "") => tag("span", { class: more, role: "img", "aria-label": words }, text);
const star = (small) => small && sign("*", "small base", "star");
const heading = (text, more = "") => tag("th", { scope: "col", class: more }, text);
const figureCell = (text, more = "", ...after) => tag("td", { class: more }, text || "–", text && after);
const callout = (tone, title, text) => tag("p", { class: `callout ${tone}` }, tag("b", {}, title), " ", tag("span", {}, text));

function actionsFor(subject, { table = true, chart = true }) {
  const actions = fromTemplate("actions").firstElementChild;
  actions.setAttribute("aria-label", subject);
  for (const button of [...actions.children]) if (!(button.dataset.action === "copy" ? table : chart)) button.remove();
  return actions;
}

const tableOf = (subject, attributes, headings, bodies) =>
  tag("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": subject },
    tag("table", { "aria-label": subject, ...attributes }, tag("thead", {}, tag("tr", {}, headings)), bodies));

/** A banner group's rows. Group 0 is Total, which has no heading and is never hidden. */
function groupBody(number, name, aside, rows) {
  if (!number) return tag("tbody", { class: "total" }, rows);
  const title = tag("span", {}, tag("span", { class: "name" }, name), aside && [" ", tag("small", { class: "aside" }, aside)]);
  return tag("tbody", { "data-group": number }, tag("tr", { class: "group" }, tag("th", { scope: "rowgroup", colspan: 12 }, title)), rows);
}

/** Places come in thousandths of the axis, and are negative for a column without the interval. */
function intervalMark({ style, places, cut }, column) {
  const [from, to, at] = places.map((ends) => ends[column] / 10);
  return from >= 0 && tag("i", { class: cut.includes(column) ? `${style} cut` : style, style: `--from:${from};--to:${to};--at:${at}` });
}

function intervalRow(row, column) {
  const [label, letter] = study.columns[column];
  const marks = row.marks[column].split(" ");
  const tests = marks.filter((mark) => mark && mark !== study.star && mark !== study.hidden);
  return tag("tr", {},
    tag("th", { scope: "row" }, tag("span", { class: "name" }, label), letter && [" ", tag("span", { class: "letter" }, `(${letter})`)]),
    marks.includes(study.hidden) ? figureCell(study.hidden, "base") : figureCell(row.values[column], "value", star(marks.includes(study.star))),
    tag("td", { class: "plot", "aria-hidden": "true" }, tag("div", { class: "track" }, row.methods.map((method) => intervalMark(method, column)))),
    study.tested && tag("td", { class: "marks" }, tests.map((mark) => [study.signs[mark] ? sign(mark, study.signs[mark]) : mark, " "])),
    row.methods.map(({ lowers, uppers }) => figureCell(lowers[column] && uppers[column] && `${lowers[column]} to ${uppers[column]}`, "span")),
    figureCell(row.bases[column], "base"),
    row.effective && figureCell(row.values[column] && row.effective[column], "base"));
}

function intervalBlock(row) {
  const subject = `${row.title}: intervals`;
  const headings = [
    heading("Column"),
    heading("Result"),
    tag("th", { scope: "col", class: "plot", "aria-hidden": "true" }, tag("div", { class: "axis" }, row.ticks.map((tick) => tag("span", {}, tick)))),
    study.tested && heading("Tests", "marks"),
    row.methods.map(({ name }) => heading(`${name} ${study.level}`, "span")),
    heading("Base"),
    row.effective && heading("Effective base"),
  ];
  const bodies = study.groups.map(({ name, columns }, number) =>
    groupBody(number, name, row.overall[number], columns.map((column) => intervalRow(row, column))));
  const look = { class: `drawing methods-${row.methods.length}`, style: row.total !== null && `--total:${row.total / 10}` };
  const key = row.methods.map(({ style, name }) => tag("span", {}, tag("i", { class: style }), `${name} interval`));
  return tag("div", { class: "block intervals" },
    tag("div", { class: "bar" }, tag("p", { class: "key", "aria-hidden": "true" }, key), actionsFor(subject, {})),
    tableOf(subject, look, headings, bodies),
    tag("p", { class: "note" }, tag("span", { class: "for-slide" }, row.chart_note), " ", row.note),
    row.cautions.length && tag("p", { class: "note" }, row.cautions.map(([warning, columns]) => [tag("b", { class: "caution" }, `${warning}:`), ` ${columns}. `])));
}

/** `waves.changes` has a list for each field, with an entry for each line. */
function changeRow(waves, index) {
  const line = Object.fromEntries(Object.entries(waves.changes).map(([field, values]) => [field, values[index]]));
  const otherWave = line.baseline && line.baseline_wave !== waves.baseline_wave;
  const arrow = study.directions[line.direction];
  return tag("tr", {},
    tag("th", { scope: "row" }, line.column),
    tag("td", {}, otherWave && [tag("small", { class: "aside muted" }, `${line.baseline_wave}:`), " "], line.baseline || "–"),
    figureCell(line.value, "", star(line.small_base)),
    figureCell(line.change, "value"),
    figureCell(line.span, "span"),
    figureCell(line.p, "base"),
    arrow ? figureCell(`${arrow} ${line.direction}`, "words value") : figureCell(line.direction, "words muted"),
    waves.has_trend && figureCell(line.trend, ["Rising", "Falling"].includes(line.trend) ? "words" : "words muted"),
    waves.has_checks && [figureCell(line.threshold), figureCell(line.verdict, `words value ${study.tones[line.verdict] ?? "muted"}`)]);
}

function wavesBlock({ title, waves }) {
  const { reading, check, trend, headings, groups, note } = waves;
  let next = 0;
  const subject = `${title}: across waves`;
  const figure = trend && tag("figure", { class: "chart trend", "data-chart": "trend" }, tag("script", { type: "application/json" }, JSON.stringify(trend)));
  return tag("div", { class: "block part" },
    tag("div", { class: "lead-in" },
      tag("div", { class: "bar" }, tag("h4", {}, "Across waves"), actionsFor(subject, { table: !!groups, chart: !!trend })),
      tag("p", { class: "reading" }, reading),
      check && callout(...check),
      trend && [figure, fromTemplate("trend-note")]),
    groups && tableOf(subject, { class: "changes" }, headings.map(([text, look]) => heading(text, look)),
      groups.map(([number, name, length]) => groupBody(number, name, "", Array.from({ length }, () => changeRow(waves, next++))))),
    note && tag("p", { class: "note" }, note));
}

function answerPanel(card, row) {
  const question = textOf(card.querySelector("h3"));
  const panel = tag("section", { class: "answer", "data-id": card.dataset.id, "data-question": question, "aria-label": row.title },
    tag("header", {},
      tag("p", { class: "eyebrow" }, row.eyebrow),
      question !== row.title && tag("p", { class: "wording" }, question),
      tag("h3", {}, row.title),
      tag("p", { class: "note base-text" }, row.base),
      tag("p", { class: "reading" }, row.reading, row.gaps.map(([group, text]) => [" ", tag("span", { "data-group": group }, text)])),
      row.warnings.map((text) => callout("bad", "Warning.", text))),
    row.values && intervalBlock(row),
    row.waves && wavesBlock(row));
  hideOtherGroups(panel);
  return panel;
}

function hideOtherGroups(root) {
  for (const part of all("[data-group]", root)) part.hidden = !isShown(Number(part.dataset.group));
}

let opened;

async function openAnswer(card, number) {
  await unpackPanels();
  const rows = panelsOf(card);
  const index = rows.findIndex((row) => row.number === number);
  opened = { card, rows, index };
  document.getElementById("answer-body").replaceChildren(answerPanel(card, rows[index]));
  document.getElementById("answer-place").textContent = `${index + 1} of ${rows.length}`;
  dialog.querySelector(".steps").hidden = rows.length === 1;
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  fitBlocks(dialog);
}

function stepAnswer(step) {
  const { card, rows, index } = opened;
  return openAnswer(card, rows.at((index + step) % rows.length).number);
}

/** Puts all of a card's panels under it, or takes them away. They must have been unpacked. */
function spreadAnswers(card, wanted) {
  const holder = card.querySelector(".answers");
  if (!holder || wanted === holder.hasChildNodes()) return;
  holder.replaceChildren(...(wanted ? panelsOf(card).map((row) => answerPanel(card, row)) : []));
}

dialog.addEventListener("click", ({ target }) => {
  if (target === dialog || target.matches(".close")) dialog.close();
  if (target.dataset.step) stepAnswer(Number(target.dataset.step));
});
