// Draws a link's first screen with a small program of its own, before the page's code and the engine are here.
// It has the markup of src/web/page/answer.rs and its parts, so nothing moves when the page takes its place.
import { build, fetchProgram, load, newWorker } from "./files.js";

/**
 * @typedef {{name: string, length: number, label: string, remark: string, ink: string, is_chosen?: boolean}} Bar
 * @typedef {{label: string, low: string, high: string, step: string, value: string, suffix: string}} Slider
 * @typedef {{label: string, decimal: string, exact: string, short: boolean}} Figure
 * @typedef {{shade: number, label: string}} Cell
 * @typedef {{title: string, note: string, body: {Bars: Bar[], Game: [string[], [string, Cell[]][]]}}} Chart
 * @typedef {{headline: string, figure: Chart, region?: Chart}} Game
 * @typedef {{source: {title: string, label: string, edits: string}, badge: string, game?: Game, headline: string, detail: string, alarm: string,
 *   warning: string, offer?: {label: string}, chart?: Chart, design: {dimensions: string[][]}, sliders: Slider[], basis: string,
 *   figures: Figure[], is_log: boolean}} FirstScreen
 * See crates/report/src/first_screen/mod.rs.
 */

/** A table that takes longer is left to the page, which shows progress and can stop. */
const PATIENCE = 1500;
const LONG_HEADLINE = 110;
/** @type {Record<string, string>} */
const INKS = { Main: "", Second: ".second", Quiet: ".grey", Alarm: ".alarm" };

/** @type {HTMLElement | undefined} */
let preview;
let onEnd = () => {};

/**
 * @param {string} selector a tag with any classes and id, as in `p.note#first`
 * @param {(Node | string | undefined | false)[]} children a string always stays text
 */
function make(selector, ...children) {
  const [tag, ...marks] = selector.split(/(?=[.#])/);
  const element = document.createElement(tag);
  for (const mark of marks) {
    if (mark.startsWith("#")) element.id = mark.slice(1);
    else element.classList.add(mark.slice(1));
  }
  for (const child of children) if (child) element.append(child);
  if (element instanceof HTMLButtonElement) element.disabled = true;
  return element;
}

/** @param {Bar} bar */
function barButton({ name, length, label, remark, ink, is_chosen }) {
  const fill = make(`span.fill${INKS[ink]}`);
  fill.style.width = `${Math.floor(100 * length)}%`;
  const button = make("button", make("span", name), make("span.track", fill), make("b", label), make("small", remark));
  button.setAttribute("aria-pressed", String(Boolean(is_chosen)));
  return button;
}

/** @param {Slider} slider */
function sliderRow({ label, low, high, step, value, suffix }) {
  const track = Object.assign(make("input"), { type: "range", min: low, max: high, step, value, disabled: true });
  const box = Object.assign(make("input"), { value: value + suffix, disabled: true, ariaLabel: label });
  return make("div.slider", make("label", make("span", label), track), box);
}

/**
 * @param {Chart} chart
 * @param {(Node | undefined)[]} parts
 */
const captioned = ({ title }, ...parts) => make("figure", make("figcaption.bar", make("span.caption", title), make("div.menu", make("button.quiet", "Save"))), ...parts);

/** @param {Game} game */
function gameFigures({ headline, figure, region }) {
  const [columns, rows] = figure.body.Game;
  const cell = (/** @type {Cell} */ { shade, label }) => {
    const element = make("td", label);
    element.style.setProperty("--shade-of-cell", `${Math.floor(100 * shade)}%`);
    return element;
  };
  const head = make("tr", make("td"), ...columns.map((name) => make("th", name)));
  const table = make("table", head, ...rows.map(([name, cells]) => make("tr", make("th", name), ...cells.map(cell))));
  // Figure 1 is drawn by the page's code, so it only gets its room here.
  const room = region && make("div", captioned(region, make("div.plot"), make("p.note", region.note)));
  return make("div.finding#game", make("p.headline", headline), make("div.pair", captioned(figure, make("div.game", table), make("p.note", figure.note)), room));
}

/** @param {FirstScreen} screen */
function card({ source, game, chart, sliders, design, figures, offer, is_log, ...words }) {
  const badges = make("p.badges", make(`span.badge${source.edits && ".edited"}#origin`, source.label), make("span.badge.good#verdict", `${words.badge} ✓`));
  const headline = make(`p.headline${[...words.headline].length > LONG_HEADLINE ? ".long" : ""}`, words.headline);
  const groups = design.dimensions.map((names) => make("div.group", ...names.map((name) => make("button", name))));
  const figure = (/** @type {Figure} */ { label, decimal, exact, short }) => make("span", `${label}: `, make("b", `${decimal}×`), short && ` (${exact})`, ". ");
  const column = make(
    "div.finding",
    chart && captioned(chart, make("div.bars", ...chart.body.Bars.map(barButton))),
    groups.length > 0 && make("div.design#design", make("div.groups", ...groups)),
    sliders.length > 0 && make("div.sliders", ...sliders.map(sliderRow)),
    make("div#confidence", make("p#basis", words.basis), make("details", make("summary", "How sure is this?"), make("p", "Loading…"))),
    make("p.figures", ...figures.map(figure)),
    is_log && make("details#other-blocks", make("summary", "Run this on other blocks"), make("p", "Loading…")),
  );
  const finding = make(
    "div.finding",
    make("p.caution#edits", source.edits),
    game && gameFigures(game),
    make("div#sentence", headline, " ", make("p.detail", words.detail), " ", make("p.warning#alarm", words.alarm)),
    make("p.caution", words.warning),
    offer && make("p.controls", make("button", offer.label)),
    make("div.pair", column),
  );
  const subject = make("div.subject", make("h2#answer-title", source.title || "Untitled table"), make("button.quiet", "Edit"), badges);
  return make("section.card.answer#preview", subject, finding);
}

/**
 * See crates/app/src/preview.rs.
 * @param {Worker} worker
 * @param {string} link
 * @returns {Promise<FirstScreen | undefined>}
 */
async function firstScreen(worker, link) {
  /** @returns {Promise<any>} */
  const nextReply = () =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = reject;
    });
  await nextReply();
  let example;
  for (;;) {
    worker.postMessage([link, example]);
    const reply = await nextReply();
    if (!reply.Needs) return reply.Done;
    example = [reply.Needs, await (await load(`${reply.Needs}.csv`)).text()];
  }
}

/** Ends when the first screen is drawn, or when it is clear that this cannot draw it soon. */
export async function showPreview() {
  const link = location.hash.slice(1);
  const example = build.files.find((name) => name.endsWith(".csv") && link.startsWith(`v2-${name.slice(0, -"csv".length)}`));
  /** @type {Worker | undefined} */
  let worker;
  try {
    // Whoever needs the example hears if it failed.
    if (example) load(example).catch(() => {});
    worker = await newWorker("preview");
    const screen = await Promise.race([firstScreen(worker, link), new Promise((giveUp) => setTimeout(giveUp, PATIENCE))]);
    if (!screen || location.hash.slice(1) !== link) return;
    preview = card(screen);
    document.getElementById("start-message")?.before(preview);
    addEventListener("hashchange", endPreview);
    await new Promise((drawn) => (document.hidden ? drawn(0) : requestAnimationFrame(() => setTimeout(drawn))));
    performance.mark("first-screen");
  } catch {
    // The page will meet the same fault, and knows how to explain it.
  } finally {
    worker?.terminate();
  }
}

/** @returns {boolean} whether there was one */
export function endPreview() {
  if (!preview) return false;
  preview.remove();
  preview = undefined;
  onEnd();
  return true;
}

/** @param {() => void} report is called at once if there is no preview */
export function afterPreview(report) {
  if (!preview) return report();
  onEnd = report;
  // A slow search needs the page's button to stop it.
  fetchProgram("engine").then(() => setTimeout(endPreview, 2 * PATIENCE), endPreview);
}
