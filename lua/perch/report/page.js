// Fills the page from the run's data. Every name goes in as a text node, never as markup.

const DRAWN_AT_ONCE = 24;
const run = JSON.parse(byId("data").textContent);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function format(value, digits = 6) {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return String(isFraction ? Number(value.toPrecision(digits)) : value);
}

// A section that has nothing to show stays hidden.
function fillSection(id, children) {
  if (children.length === 0) return;
  const section = byId(id);
  section.hidden = false;
  section.lastElementChild.append(...children);
  document.querySelector("nav").append(element("a", { href: `#${id}` }, section.firstElementChild.textContent));
}

function makeTable({ name, columns = [], rows }) {
  const classOf = (value) => (typeof value === "number" ? "number" : "");
  const table = element("table", {}, ...(name ? [element("caption", {}, name)] : []));
  const heads = columns.map((column, index) => element("th", { className: classOf(rows[0]?.[index]) }, column));
  if (heads.length > 0) table.append(element("tr", {}, ...heads));
  for (const row of rows) {
    table.append(element("tr", {}, ...row.map((cell) => element("td", { className: classOf(cell) }, format(cell)))));
  }
  return element("div", { className: "sheet" }, table);
}

function makeFigure({ name, source, problem }, captioned) {
  const body = source ? element("img", { src: source, alt: name }) : element("p", {}, problem);
  return element("figure", {}, body, ...(captioned || !source ? [element("figcaption", {}, name)] : []));
}

// ---- The gallery ----

function describe(measures, names) {
  const known = [...new Set(names)].filter((name) => measures.has(name));
  return known.map((name) => `${name} ${format(measures.get(name), 4)}`).join(" \u00b7 ");
}

function makeCard(level) {
  const measures = new Map([...Object.entries(level.measures), ...Object.entries(level.common)]);
  const canvas = level.pieces ? element("canvas", { width: 576, height: 360 }) : makeStill(level);
  const open = element("button", { title: `Open ${level.file}` }, canvas);
  open.onclick = () => openViewer(level, describe(measures, measures.keys()));
  const verdict = element("span", { className: "falls" }, level.stable === false ? "falls" : "");
  const won = element("span", { className: "quiet" }, level.shots ? "has shots" : "");
  const download = offerDownload(element("a", {}, level.file.split(".").pop().toUpperCase()), level);
  const title = element("p", { className: "controls" }, element("b", {}, level.file), verdict, won, download);
  const summary = element("p", { className: "quiet" });
  return { level, measures, canvas, summary, node: element("article", { className: "card" }, open, title, summary) };
}

// Levels that lack the measure come last either way.
function sortCards(cards) {
  const name = byId("sort").value;
  const sign = byId("descending").checked ? -1 : 1;
  const keyOf = (card) => (name ? card.measures.get(name) : card.place);
  const isNumber = (card) => typeof keyOf(card) === "number";
  const compare = (a, b) => (keyOf(a) > keyOf(b)) - (keyOf(a) < keyOf(b));
  for (const card of [...cards].sort((a, b) => isNumber(b) - isNumber(a) || sign * compare(a, b))) {
    const own = Object.keys(card.level.measures).slice(0, 3);
    const common = card.level.pieces ? ["pieces", "pigs"] : Object.keys(card.level.common).slice(0, 2);
    card.summary.textContent = describe(card.measures, [name, ...own, ...common]);
    byId("cards").append(card.node);
  }
}

function drawCard({ canvas, level }) {
  if (level.pieces) drawLevel(canvas, level, startingMoment(level), false);
}

// A drawn canvas takes most of a megabyte.
function drawWhenSeen(card) {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    drawCard(card);
  }, { rootMargin: "600px" });
  observer.observe(card.node);
}

function fillGallery(gallery) {
  const cards = gallery.levels.map((level, place) => ({ ...makeCard(level), place }));
  fillSection("levels", cards.map((card) => card.node));
  for (const name of new Set(cards.flatMap((card) => [...card.measures.keys()]))) {
    byId("sort").append(new Option(name, name));
  }
  byId("sort").onchange = byId("descending").onchange = () => sortCards(cards);
  sortCards(cards);
  const moves = gallery.levels.some((level) => level.pieces);
  byId("limits").textContent = [
    gallery.total > cards.length ? `These are the first ${cards.length} of ${gallery.total}.` : "",
    moves && cards.length > gallery.replays ? `The first ${gallery.replays} have replays.` : "",
    moves ? "Open a level to watch it." : "Open a level to see all its measures.",
  ].join(" ");
  return loadSprites(gallery).then(() => {
    cards.slice(0, DRAWN_AT_ONCE).forEach(drawCard);
    cards.slice(DRAWN_AT_ONCE).forEach(drawWhenSeen);
  });
}

document.title = `${run.name} - Perch`;
byId("name").textContent = run.name;
byId("description").textContent = run.description ?? "";
fillSection("figures", run.figures.map(([name, value]) =>
  element("div", {}, element("dt", {}, name), element("dd", {}, format(value)))));
fillGallery(run.gallery).then(() => document.body.classList.add("ready"));
for (const id of ["curves", "archives", "fronts"]) fillSection(id, run[id].map((chart) => makeFigure(chart, false)));
fillSection("tables", run.tables.map(makeTable));
fillSection("pictures", run.pictures.map((picture) => makeFigure(picture, true)));
fillSection("facts", run.facts.length > 0 ? [makeTable({ rows: run.facts })] : []);
