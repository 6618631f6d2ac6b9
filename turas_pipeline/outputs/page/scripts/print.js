// Before printing, everything that waits for the screen is drawn, and wide tables are split.

const PRINT_WIDTH = 900;
const COLUMNS_ROOM = 530; // beside the labels and Total, on an upright page

/** Room for a column's figures, and for the longest word of its heading within reason. */
function printedWidth(column) {
  const words = study.columns[column][0].split(/\s+/);
  return Math.min(110, Math.max(46, ...words.map((word) => widthOf(word, { size: 9, bold: true }) + 6)));
}

/** The columns of each printed table. A banner group stays whole if it fits on one. */
function printedColumns() {
  const room = (columns) => columns.reduce((sum, column) => sum + printedWidth(column), 0);
  const blocks = [[]];
  study.groups.forEach(({ columns }, group) => {
    if (!group || !isShown(group)) return;
    const size = Math.ceil(columns.length / Math.ceil(room(columns) / COLUMNS_ROOM));
    for (let first = 0; first < columns.length; first += size) {
      const run = columns.slice(first, first + size);
      if (blocks.at(-1).length && room([...blocks.at(-1), ...run]) > COLUMNS_ROOM) blocks.push([]);
      blocks.at(-1).push(...run);
    }
  });
  return blocks.map((columns) => [0, ...columns]);
}

let openedForPrint = [];

addEventListener("beforeprint", () => {
  const blocks = printedColumns();
  all(".printed").forEach((copies) => copies.remove());
  for (const card of cards.filter((each) => !each.hidden)) {
    spreadAnswers(card, spread);
    if (blocks.length === 1) continue;
    for (const table of all(".by-banner", card)) {
      table.parentNode.before(tag("div", { class: "printed" }, blocks.map((columns) => withColumns(table, columns))));
    }
  }
  all(".panel:not([hidden]) .chart").forEach((figure) => showChart(figure, PRINT_WIDTH * (figure.closest(".beside") ? 0.5 : 1)));
  openedForPrint.push(...all("#warnings details:not([open])"));
  openedForPrint.forEach((details) => (details.open = true));
});

addEventListener("afterprint", () => {
  all(".printed").forEach((copies) => copies.remove());
  openedForPrint.forEach((details) => (details.open = false));
  openedForPrint = [];
  drawNearScreen();
});
