// Finding one's way about the page: whose a block is, and which banner columns are on show.

const banner = document.getElementById("banner");
/** Texts that every interval panel shares, and the banner: `groups[0]` holds Total alone. */
const study = JSON.parse(document.getElementById("study").textContent);

const cards = all(".card");

/** The lines of JSON that an element holds deflated, in base 64. */
async function unpack(id) {
  const binary = atob(document.getElementById(id).textContent);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).text()).split("\n");
}

/** "" for every group, else a group's number: 0 is Total alone. */
function chosenGroup() {
  return banner?.value ? Number(banner.value) : "";
}

const isShown = (group) => chosenGroup() === "" || group === 0 || group === chosenGroup();
const shownColumns = () => study.groups.flatMap(({ columns }, group) => (isShown(group) ? columns : []));

const ownerOf = (block) => block.closest(".answer, .panel");
const titleOf = (block) => textOf(ownerOf(block).querySelector("h3"));

/** The warnings and the base of a block's question or answer, which must travel with a copy of it. */
function baseNotes(block) {
  const owner = ownerOf(block);
  const own = all("header .callout, .base-text", owner).filter((note) => ownerOf(note) === owner);
  return [...own, ...all(".own-bases", block)].map(textOf).join(" ");
}

/** A copy of a table by banner that has its labels and the banner columns numbered in `kept`. */
function withColumns(table, kept) {
  const copy = table.cloneNode(true);
  copy.classList.remove("by-banner");
  all("[id]", copy).forEach((element) => element.removeAttribute("id"));
  for (const row of copy.rows) {
    let first = 0;
    for (const cell of [...row.cells].slice(1)) {
      const span = cell.colSpan;
      const left = kept.filter((column) => first <= column && column < first + span).length;
      if (first && study.groups.some(({ columns }) => columns[0] === first)) cell.classList.add("starts");
      if (left) cell.colSpan = left;
      else cell.remove();
      first += span;
    }
  }
  return copy;
}
