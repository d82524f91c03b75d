// The opening page's chart of real chains, as HTML that needs no script.
import { readFileSync } from "node:fs";

/**
 * @typedef {{id: string, name: string, sample: string}} Entry
 * @typedef {{length: number, label: string, ink: string}} Bar
 * @typedef {{is_on_traffic: boolean, verdict: string, today?: Bar, splits: Bar[], repricing_gain?: string, gain?: string, checks_hold?: boolean}} Overview
 * See `Overview` in crates/report/src/first_screen/mod.rs.
 * @typedef {Entry & Overview & {link: string}} Chain
 */

/** Each column's class, its head, and its name in a tooltip. */
const COLUMNS = [
  ["today", "Today", "Today's rules"],
  ["k1", "1", "One gas number, repriced"],
  ["k2", "2", "Two fee dimensions"],
  ["k3", "3", "Three fee dimensions"],
];

/** @param {string} text */
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/**
 * @param {(request: unknown) => any} ask
 * @param {Entry} entry
 * @returns {Chain}
 */
function answered(ask, entry) {
  const table = readFileSync(`examples/${entry.id}.csv`, "utf8");
  ask({ SetScenario: { scenario: { table_format: 2, table, settings: { view: "dimensions" } } } });
  const { overview } = ask({ Conclude: {} });
  if (!overview) throw new Error(`${entry.id} gets no verdict.`);
  return { ...entry, ...overview, link: `#${ask({ Write: { export: "Fragment" } })}` };
}

/** @param {Bar} bar */
const percent = (bar) => `${(100 * bar.length).toFixed(1)}%`;

/** @param {Chain} chain */
function row({ name, sample, link, verdict, today, splits }) {
  const shapes = splits.map((bar, at) => `<rect class="k${at + 1}" width="${percent(bar)}" height="55%" y="45%"/>`).reverse();
  if (today) shapes.push(`<rect class="today" width="${percent(today)}" height="35%"/>`);
  const figures = [today, ...splits].map((bar, at) => {
    const unsafe = bar?.ink === "Alarm" ? "<small>can overrun</small>" : "";
    return `<span title="${COLUMNS[at][2]}">${bar?.label ?? "–"}${unsafe}</span>`;
  });
  return `<li><a href="${link}">
    <span class="name"><b>${escaped(name)}</b> <small>${verdict} · ${escaped(sample)}</small></span>
    <svg aria-hidden="true">${shapes.join("")}</svg> ${figures.join(" ")}</a></li>`;
}

/**
 * @param {string} kind a class
 * @param {string} title
 * @param {string} note
 * @param {Chain[]} chains
 */
function group(kind, title, note, chains) {
  const heads = COLUMNS.map(([ink, head]) => `<span><i class="${ink}"></i>${head}</span>`);
  return `<div class="chains ${kind}">
    <div class="heads"><div class="name"><h3>${title}</h3><small>${note}</small></div><span></span> ${heads.join(" ")}</div>
    <ul>${chains.map(row).join("")}</ul></div>`;
}

/**
 * What both models of Ethereum's transactions support. The first two chains are those.
 * @param {Chain[]} chains
 */
function lead([apart, oneClock]) {
  const doubt = oneClock.checks_hold ? "" : ` There, the ${oneClock.gain} may vanish in another period, or if a capacity is wrong.`;
  return `<h2 id="chains-title">On Ethereum's transactions, new prices alone would fit ${oneClock.repricing_gain} to ${apart.repricing_gain} as much.
      A second fee dimension would add ${oneClock.gain} to ${apart.gain}.</h2>
    <p>New prices change what each transaction is charged, and keep one gas number. The figures assume that each resource can bear the whole gas limit of 36M, rest on ${escaped(apart.sample)}, and leave blobs aside.
      The lower ones are for compute, access and memory sharing one such limit, since they all take the same processor's time.${doubt}</p>`;
}

/** @param {(request: unknown) => any} ask */
export function home(ask) {
  /** @type {{chains: Entry[], lessons: Entry[]}} */
  const { chains, lessons } = JSON.parse(readFileSync("examples/index.json", "utf8"));
  const all = chains.map((entry) => answered(ask, entry));
  const measured = all.filter((chain) => chain.is_on_traffic);
  const others = all.filter((chain) => !chain.is_on_traffic);
  const lesson = (/** @type {Chain} */ { link, name, sample }) => `<li><a href="${link}">${escaped(name)}</a> <small>${escaped(sample)}</small></li>`;
  return `<section class="card" aria-labelledby="chains-title">
    ${lead(all)}
    <p class="note">Below: how much fits, compared with a separate limit for every resource, under today's rules and with the best 1, 2 and 3 fee dimensions.</p>
    ${group("measured", "On measured traffic", "Under ten blocks is an anecdote.", measured)}
    ${group("worst", "Worst case only", "Real traffic may lose far less.", others)}
    <p class="note">These figures show what would fit, not what people would send. "Can overrun" means that a block could exceed one of the table's capacities, which may be assumed. The tables come from public sources, with rows chosen by an AI model, and are not the chains' official models.</p>
  </section>
  <section class="lessons"><h2>Learn the method on the paper's examples</h2>
    <ul>${lessons.map((entry) => lesson(answered(ask, entry))).join("")}</ul>
  </section>`;
}
