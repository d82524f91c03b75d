// The opening page's chart of real chains, as HTML that needs no script.
import { readFileSync } from "node:fs";

/**
 * @typedef {{id: string, name: string, sample: string}} Entry
 * @typedef {Entry & {link: string, verdict: string, isOnTraffic: boolean, usable: {length: number, label: string}[]}} Chain
 */

const COLUMNS = 3;

/** @type {Record<string, string>} */
const VERDICTS = {
  NothingToGain: "One number is enough",
  LittleToGain: "One number is enough",
  AlreadyApart: "Limits already separate",
  Gain: "More dimensions fit more",
  TrafficWillDecide: "Traffic will decide",
};

/** @param {string} text */
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/**
 * @param {(request: unknown) => any} ask
 * @param {Entry} entry
 * @returns {Chain}
 */
function answered(ask, entry) {
  const table = readFileSync(`examples/${entry.id}.csv`, "utf8");
  ask({ SetScenario: { table_format: 2, table, settings: { view: "dimensions" } } });
  ask("Conclude");
  const [, { verdict, usable, is_on_traffic: isOnTraffic }] = ask("Answer").Solved;
  if (!(verdict in VERDICTS)) throw new Error(`${entry.id} gets no verdict.`);
  // The list ends early once nothing is lost.
  const padded = Array.from({ length: COLUMNS }, (_, at) => usable[Math.min(at, usable.length - 1)]);
  return { ...entry, link: `#${ask({ Export: "Fragment" }).Text}`, verdict: VERDICTS[verdict], isOnTraffic, usable: padded };
}

/** @param {Chain} chain */
function row({ name, sample, link, verdict, usable }) {
  const bars = usable.map(({ length }, at) => `<rect class="k${at + 1}" width="${(100 * length).toFixed(1)}%" height="100%"/>`);
  const figures = usable.map(({ label }, at) => `<span title="With ${at + 1} dimension${at ? "s" : ""}">${label}</span>`);
  return `<li><a href="${link}">
    <span class="name"><b>${escaped(name)}</b> <small>${verdict} · ${escaped(sample)}</small></span>
    <svg aria-hidden="true">${bars.reverse().join("")}</svg> ${figures.join(" ")}</a></li>`;
}

/**
 * @param {string} kind a class
 * @param {string} title
 * @param {string} note
 * @param {Chain[]} chains
 */
function group(kind, title, note, chains) {
  const keys = Array.from({ length: COLUMNS }, (_, at) => `<span><i class="k${at + 1}"></i>${at + 1}</span>`);
  return `<div class="chains ${kind}">
    <div class="heads"><div class="name"><h3>${title}</h3><small>${note}</small></div><span class="legend">Fee dimensions:</span> ${keys.join(" ")}</div>
    <ul>${chains.map(row).join("")}</ul></div>`;
}

/** @param {(request: unknown) => any} ask */
export function home(ask) {
  /** @type {{chains: Entry[], lessons: Entry[]}} */
  const { chains, lessons } = JSON.parse(readFileSync("site/chains.json", "utf8"));
  // A chain that keeps its resources apart already does not lose what one gas number would, so it comes last.
  const isApart = (/** @type {Chain} */ chain) => Number(chain.verdict === VERDICTS.AlreadyApart);
  const all = chains.map((entry) => answered(ask, entry)).sort((a, b) => isApart(a) - isApart(b) || a.usable[0].length - b.usable[0].length);
  const [measured, others] = [true, false].map((kind) => all.filter((chain) => chain.isOnTraffic === kind));
  const open = measured.filter((chain) => !isApart(chain));
  const [least, most] = [open[0], open[open.length - 1]].map(({ name, usable }) => `${usable[0].label} of ${escaped(name.split(",")[0])}'s`);
  const lesson = (/** @type {Chain} */ { link, name, sample }) => `<li><a href="${link}">${escaped(name)}</a> <small>${escaped(sample)}</small></li>`;
  return `<section class="card" aria-labelledby="chains-title">
    <h2 id="chains-title">On real traffic, one gas number can use ${least} capacity, and ${most}</h2>
    <p class="note">Share of the machine's capacity that blocks can use with the best one, two and three fee dimensions. Open a chain for its design and its sources.</p>
    ${group("measured", "On measured traffic", "A sample of one block is an anecdote.", measured)}
    ${group("worst", "Worst case only", "Real traffic may lose far less.", others)}
    <p class="note">This is capacity, not demand. The tables come from public sources, with rows chosen by an AI model, and are not the chains' official models.</p>
  </section>
  <section class="lessons"><h2>Learn the method on the paper's examples</h2>
    <ul>${lessons.map((entry) => lesson(answered(ask, entry))).join("")}</ul>
  </section>`;
}
