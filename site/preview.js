// Draws a link's first screen as soon as the engine is here, while the page's own code is still on its way.
// It has the markup of src/web/page/answer.rs and design.rs, so nothing moves when the page takes its place.
import { build, load, newWorker } from "./files.js";

/**
 * @typedef {{name: string, length: number, label: string, remark: string, ink: string, is_chosen?: boolean}} Bar
 * @typedef {{label: string, low: string, high: string, step: string, value: string, suffix: string}} Slider
 * @typedef {{label: string, decimal: string, exact: string, short: boolean}} Figure
 * @typedef {{source: {title: string, label: string, edits: string}, badge: string, sliders: Slider[], headline: string, detail: string, alarm: string,
 *   warning: string, offer?: {label: string}, chart?: {title: string, note: string, body: {Bars: Bar[]}}, confidence: string[],
 *   design: {dimensions: string[][], standing: string}, figures: Figure[], about_figures: string}} FirstScreen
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

/** @param {FirstScreen} screen */
function card({ source, chart, sliders, confidence, design, figures, offer, ...words }) {
  const badges = make("p.badges", make(`span.badge${source.edits && ".edited"}#origin`, source.label), make("span.badge.good#verdict", `${words.badge} ✓`));
  const headline = make(`p.headline${[...words.headline].length > LONG_HEADLINE ? ".long" : ""}`, words.headline);
  const groups = design.dimensions.map((names) => make("div.group", ...names.map((name) => make("button", name))));
  const figure = (/** @type {Figure} */ { label, decimal, exact, short }) => make("span", `${label}: `, make("b", `${decimal}×`), short && ` (${exact})`, ". ");
  const finding = make(
    "div.finding",
    make("p.caution#edits", source.edits),
    make("div#sentence", headline, " ", make("p.detail", words.detail), " ", make("p.warning#alarm", words.alarm)),
    make("p.caution", words.warning),
    offer && make("p.controls", make("button", offer.label)),
    chart && make("figure", make("figcaption.bar", make("span.caption", chart.title), make("button.quiet", "Save ▾")), make("div.bars", ...chart.body.Bars.map(barButton)), make("p.note", chart.note)),
    sliders.length > 0 && make("div.sliders", ...sliders.map(sliderRow)),
    confidence.length > 0 && make("div#confidence", make("h3", "How sure is this?"), ...confidence.map((text) => make("p", text))),
    groups.length > 0 && make("div.design#design", make("div.groups", ...groups), make("p.note", make("b#standing", design.standing))),
    make("div.small-print", make("p.figures", `${words.about_figures} `, ...figures.map(figure)), make("p", "Loading the details…")),
  );
  const subject = make("div.subject", make("h2#answer-title", source.title || "Untitled table"), make("button.quiet", "Edit the table"), badges);
  return make("section.card.answer#preview", subject, finding);
}

/**
 * Asks the engine as the page does. See crates/app/src/messages.rs.
 * @param {Worker} worker
 * @param {string} link
 * @returns {Promise<FirstScreen | undefined>}
 */
async function firstScreen(worker, link) {
  /** @returns {Promise<any>} */
  const nextReply = () =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => data !== "Busy" && resolve(data);
      worker.onerror = reject;
    });
  /**
   * @param {unknown} request
   * @param {string[]} [example]
   * @returns {Promise<any>}
   */
  async function ask(request, example) {
    worker.postMessage({ request, guess: true, example });
    const reply = await nextReply();
    if (reply.Failed) throw new Error(reply.Failed);
    return reply.Needs ? ask(request, [reply.Needs, await (await load(`${reply.Needs}.csv`)).text()]) : reply.Done;
  }
  await nextReply();
  await ask({ SetScenario: { scenario: await ask({ Decode: { link } }) } });
  return ask({ Conclude: {} });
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
    worker = await newWorker("engine");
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
  setTimeout(endPreview, 2 * PATIENCE);
}
