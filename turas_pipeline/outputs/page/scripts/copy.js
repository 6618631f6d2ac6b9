// A table on the clipboard: tab-separated for Excel, and as HTML for PowerPoint and Word.

const NUMBER = /^[+-]?\d[\d.,]*%?$/;
const shownRows = (table) => [...table.rows].filter((row) => !row.closest("tr[hidden], tbody[hidden]"));

/** A spreadsheet would read a leading = + - or @ as a formula; the apostrophe keeps it text. */
const asText = (text) => ({ text: /^[=+\-@]/.test(text) ? `'${text}` : text });

function asFigure(text) {
  const plain = text.replace("−", "-");
  return NUMBER.test(plain) ? { text: plain, number: true } : asText(text);
}

/** An interval becomes two cells, and a small base's star moves to the label to leave a number. */
function copiedCells(cell) {
  if (cell.matches(".plot")) return [];
  const seen = cell.cloneNode(true);
  all(".star, .aside", seen).forEach((extra) => extra.remove());
  const text = textOf(seen) + (cell.matches("th") && cell.parentNode.querySelector(".star") ? " *" : "");
  if (cell.matches("th.span")) return [asText(`${text}, lower`), asText(`${text}, upper`)];
  if (cell.matches(".span")) return (text.includes(" to ") ? text.split(" to ") : ["", ""]).map(asFigure);
  return [cell.matches("th, .words, .marks") ? asText(text) : asFigure(text)];
}

/** A row of a table of figures. Its stars, arrows and letters go in a row of their own below it. */
function copiedFigures(row) {
  const [figures, marks] = [[], []];
  for (const cell of row.cells) {
    const seen = cell.cloneNode(true);
    const signs = cell.matches("td") ? all(".star, small", seen) : [];
    signs.forEach((sign) => sign.remove());
    figures.push(cell.matches("th") ? asText(textOf(seen)) : asFigure(textOf(seen)));
    marks.push(asText(tidy(signs.map(textOf).join(" "))));
    for (let spanned = 1; spanned < cell.colSpan; spanned++) figures.push(asText(""));
  }
  return marks.some(({ text }) => text) ? [figures, marks] : [figures];
}

function clipboardForms(block) {
  let source = block.querySelector("table");
  if (source.matches(".by-banner")) source = withColumns(source, shownColumns());
  const rows = shownRows(source).flatMap((row) => {
    const lines = source.matches(".figures") ? copiedFigures(row) : [[...row.cells].flatMap(copiedCells)];
    return lines.map((cells) => ({ bold: row.matches("thead tr, .total tr, .group, .summary"), cells }));
  });
  const columns = rows[0].cells.length;
  const title = [ownerOf(block).dataset.question, titleOf(block), block.dataset.title].filter(Boolean).join(" · ");
  rows.unshift({ bold: true, cells: [asText(title)] });
  rows.push({ cells: [asText(tidy(`${baseNotes(block)} ${textOf(document.querySelector("footer p"))}`))] });
  const table = document.createElement("table");
  table.setAttribute("style", `border-collapse:collapse;font:10pt ${FONT}`);
  for (const { bold, cells } of rows) {
    const row = table.insertRow();
    for (const { text, number } of cells) {
      const cell = row.insertCell();
      cell.textContent = text;
      if (cells.length === 1) cell.colSpan = columns;
      // Excel's text format stops a label such as 1-5 from turning into a date.
      const look = number ? "text-align:right" : "mso-number-format:'\\@'";
      cell.setAttribute("style", `${look};padding:2pt 6pt;border-bottom:1px solid #ccc${bold ? ";font-weight:bold" : ""}`);
    }
  }
  const quoted = ({ text }) => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  return {
    "text/plain": rows.map(({ cells }) => cells.map(quoted).join("\t")).join("\n"),
    "text/html": `<meta charset="utf-8">${table.outerHTML}`,
  };
}

async function copyTable(block) {
  const forms = Object.entries(clipboardForms(block));
  try {
    const blobs = forms.map(([type, text]) => [type, new Blob([text], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
  } catch {
    // A page served without HTTPS, or shown in a preview pane, has only the older way.
    const fill = (event) => {
      forms.forEach(([type, text]) => event.clipboardData.setData(type, text));
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    if (!copied) return "The browser refused to copy. Select the table and copy it yourself.";
  }
  return "Table copied. Paste it into Excel, PowerPoint or Word.";
}
