// Search, the banner choice, the buttons and printing.

const search = document.getElementById("search");
const banner = document.getElementById("banner");
const toast = document.getElementById("toast");
const PRINT_WIDTH = 920;

/** "" for every group, else a group's number: 0 is Total alone. */
function chosenGroup() {
  return banner?.value ? Number(banner.value) : "";
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const results = all(".result").map((card) => ({
  card,
  entry: document.querySelector(`.glance [href="#${card.id}"]`).closest("tr"),
  words: folded(all(".eyebrow, h3, .wording, .base-text", card).map(textOf).join(" ")),
}));

function applySearch() {
  const terms = folded(search.value).split(/\s+/).filter(Boolean);
  let found = 0;
  for (const { card, entry, words } of results) {
    card.hidden = entry.hidden = !terms.every((term) => words.includes(term));
    if (!card.hidden) found++;
  }
  for (const question of all(".glance tbody")) question.hidden = !question.querySelector("tr:not(.group, [hidden])");
  document.getElementById("glance").hidden = !found;
  const said = found ? `${found} of ${results.length} results match` : "No result matches";
  document.getElementById("shown").textContent = terms.length ? `${said} “${search.value.trim()}”.` : "";
}

const nearScreen = new Set();
const toolbar = document.querySelector(".toolbar");

/** Charts are drawn, and tables measured, only as their panels come near the screen. */
function drawNearScreen() {
  for (const panel of nearScreen) {
    all(".chart", panel).forEach((figure) => showChart(figure));
    for (const box of all(".scroll", panel)) {
      const fits = box.firstElementChild.offsetWidth <= box.clientWidth + 1;
      box.classList.toggle("fits", fits);
      box.classList.toggle("spills", !fits);
      box.tabIndex = fits ? -1 : 0;
    }
  }
}

function fitToWindow() {
  document.documentElement.style.setProperty("--toolbar", `${toolbar.offsetHeight}px`);
  drawNearScreen();
}

function applyBanner() {
  // Rows come and go above the reader too, so hold the panel they are reading in place.
  const edge = toolbar.getBoundingClientRect().bottom;
  const held = all(".panel").find((panel) => panel.getBoundingClientRect().bottom > edge + 80);
  const top = held?.getBoundingClientRect().top;
  const chosen = chosenGroup();
  for (const part of all("[data-group]")) part.hidden = chosen !== "" && Number(part.dataset.group) !== chosen;
  const table = document.querySelector(".intervals table");
  if (table) document.body.style.setProperty("--lines", shownRows(table).length - 1);
  drawNearScreen();
  if (held && scrollY > 0) scrollBy(0, held.getBoundingClientRect().top - (top < 0 ? edge + 12 : top));
}

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) nearScreen[isIntersecting ? "add" : "delete"](target);
    drawNearScreen();
  },
  { rootMargin: "800px" },
);
all(".panel").forEach((panel) => watcher.observe(panel));
addEventListener("resize", fitToWindow);

let openedForPrint = [];
addEventListener("beforeprint", () => {
  all(".panel:not([hidden]) .chart").forEach((figure) => showChart(figure, PRINT_WIDTH));
  openedForPrint.push(...all("details:not([open])"));
  openedForPrint.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => {
  openedForPrint.forEach((details) => (details.open = false));
  openedForPrint = [];
  drawNearScreen();
});

let toastTimer;
async function act(button) {
  const [block, action] = [button.closest(".block"), button.dataset.action];
  const done = action === "copy" ? copyTable(block) : saveChart(block, action);
  toast.textContent = await done.catch((error) => `This browser could not do that: ${error.message}`);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.textContent = ""), 4000);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-action]")) act(target);
  // A link to a result that the search has hidden must still lead there.
  const link = target.closest("a[href^='#']");
  if (link && document.getElementById(link.hash.slice(1))?.hidden) {
    search.value = "";
    applySearch();
  }
});

search.addEventListener("input", () => {
  applySearch();
  document.getElementById("results").scrollIntoView();
});
banner?.addEventListener("change", applyBanner);
document.documentElement.classList.add("scripted");
fitToWindow();
