// Search, the contents, the banner choice and the buttons.

const search = document.getElementById("search");
const everyPanel = document.getElementById("every-panel");
const contents = document.getElementById("contents");
const menu = document.getElementById("menu");
const entryOf = new Map(all("a", contents).map((link) => [link.hash.slice(1), link]));

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const WORDS = "header :is(.eyebrow, h3, .base-text), .figures tbody:not(.bases) tr:not(.own-base) th, .matrix thead th, .choices button";
let cardWords;

function applySearch() {
  cardWords ??= cards.map((card) => folded(all(WORDS, card).map(textOf).join(" ")));
  const terms = folded(search.value).split(/\s+/).filter(Boolean);
  cards.forEach((card, index) => {
    card.hidden = entryOf.get(card.id).hidden = !terms.every((term) => cardWords[index].includes(term));
  });
  for (const lines of all(".glance tbody")) lines.hidden = document.getElementById(lines.dataset.card).hidden;
  for (const part of all(".topic")) part.hidden = entryOf.get(part.id).hidden = !part.querySelector(".card:not([hidden])");
  const found = cards.filter((card) => !card.hidden).length;
  const said = found ? `${found} of ${cards.length} questions match` : "No question matches";
  document.getElementById("shown").textContent = terms.length ? `${said} “${search.value.trim()}”.` : "";
}

function fitBlocks(root) {
  all(".chart", root).forEach((figure) => showChart(figure));
  const boxes = all(".scroll", root);
  const spilling = boxes.map((box) => box.scrollWidth > box.clientWidth + 1);
  boxes.forEach((box, index) => {
    box.classList.toggle("spills", spilling[index]);
    box.tabIndex = spilling[index] ? 0 : -1;
  });
}

const nearScreen = new Set();
let spread = false;

/** Trends are drawn, and tables measured, only as their cards come near the screen. */
function drawNearScreen() {
  for (const panel of nearScreen) {
    spreadAnswers(panel, spread);
    fitBlocks(panel);
  }
  if (dialog.open) fitBlocks(dialog);
}

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) nearScreen[isIntersecting ? "add" : "delete"](target);
    drawNearScreen();
  },
  { rootMargin: "600px" },
);
all(".panel").forEach((panel) => watcher.observe(panel));
addEventListener("resize", drawNearScreen);

/** Marks the reader's place in the contents, and keeps that entry in view. */
function markPlace(id) {
  const entry = entryOf.get(id);
  contents.querySelector("[aria-current]")?.removeAttribute("aria-current");
  entry.setAttribute("aria-current", "location");
  const [within, room] = [entry.offsetTop - contents.scrollTop, contents.clientHeight];
  if (within < 0 || within + entry.offsetHeight > room) contents.scrollTop = entry.offsetTop - room / 3;
}

const reader = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => markPlace(target.id)),
  { rootMargin: "-25% 0px -74% 0px" },
);
all(".card, main > section:not(#results)").forEach((part) => reader.observe(part));

/** Parts come and go above the reader too, so hold the card that they are reading in place. */
function keepingPlace(change) {
  const held = all(".panel").find((panel) => panel.getBoundingClientRect().bottom > innerHeight / 4);
  const top = held?.getBoundingClientRect().top;
  change();
  drawNearScreen();
  if (held && scrollY > 0) scrollBy(0, held.getBoundingClientRect().top - top);
}

function chooseGroup({ target }) {
  keepingPlace(() => {
    for (const choice of all(".banner-choice")) choice.value = target.value;
    document.body.dataset.banner = chosenGroup();
    hideOtherGroups(document);
  });
}

let toastTimer;
async function report(work) {
  const toast = (dialog.open ? dialog : document.querySelector("footer")).querySelector(".toast");
  toast.textContent = (await work.catch((error) => `This browser could not do that: ${error.message}`)) ?? "";
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => all(".toast").forEach((each) => (each.textContent = "")), 4000);
}

async function toggleEveryPanel() {
  await unpackPanels();
  keepingPlace(() => {
    spread = everyPanel.checked;
    if (!spread) cards.forEach((card) => spreadAnswers(card, false));
  });
}

/** A grid has a table by banner for each statistic or item. The screen shows one at a time. */
function chooseTable(chosen) {
  const choices = chosen.parentNode;
  const tables = all(".block", choices.parentNode);
  [...choices.children].forEach((button, index) => {
    button.setAttribute("aria-pressed", button === chosen);
    tables[index].classList.toggle("chosen", button === chosen);
  });
  fitBlocks(choices.parentNode);
}

function showMenu(open) {
  menu.setAttribute("aria-expanded", open);
  if (open) contents.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
}

document.addEventListener("click", ({ target }) => {
  const action = target.dataset.action;
  if (action) report(action === "copy" ? copyTable(target.closest(".block")) : saveChart(target.closest(".block"), action));
  if (target.matches(".choices button")) chooseTable(target);
  // Anywhere on an answer's line opens it, unless the reader is selecting its text.
  const opener = target.closest("[data-row]") ?? (getSelection().isCollapsed && target.closest(".opens")?.querySelector("[data-row]"));
  if (opener) report(openAnswer(opener.closest(".card"), Number(opener.dataset.row)));
  const link = target.closest("a[href^='#']");
  if (!link) return;
  showMenu(false);
  // A link to a question that the search has hidden must still lead there.
  if (document.getElementById(link.hash.slice(1))?.hidden) {
    search.value = "";
    applySearch();
  }
});

search.addEventListener("input", () => {
  applySearch();
  document.getElementById("results").scrollIntoView();
});
all(".banner-choice").forEach((choice) => choice.addEventListener("change", chooseGroup));
everyPanel.addEventListener("change", () => report(toggleEveryPanel()));
menu.addEventListener("click", () => showMenu(menu.getAttribute("aria-expanded") !== "true"));
document.addEventListener("keydown", ({ key }) => key === "Escape" && showMenu(false));
document.documentElement.classList.add("scripted");

/** A huge report's tables are packed, as markup that was escaped when the page was written. */
async function unpackTables() {
  const tables = await unpack("tables");
  all("template.packed").forEach((slot, index) => (slot.outerHTML = JSON.parse(tables[index])));
  cardWords = undefined;
  drawNearScreen();
}

if (document.getElementById("tables")) report(unpackTables());
