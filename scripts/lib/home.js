// The opening page's list of real chains, as HTML that needs no script.
import { readFileSync } from "node:fs";

/**
 * @typedef {{id: string, name: string, sample: string, view?: string}} Entry
 * @typedef {Entry & {is_on_traffic: boolean, finding: string, link: string}} Chain
 * See crates/report/src/first_screen/overview.rs.
 */

/** @param {string} text */
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/**
 * @param {(request: unknown) => any} ask
 * @param {Entry} entry
 * @returns {Chain}
 */
function answered(ask, entry) {
  const table = readFileSync(`examples/${entry.id}.csv`, "utf8");
  ask({ SetScenario: { scenario: { table_format: 2, table, settings: { view: entry.view ?? "dimensions" } } } });
  const { overview } = ask({ Conclude: {} });
  if (!overview) throw new Error(`${entry.id} gets no verdict.`);
  return { ...entry, ...overview, link: `#${ask({ Write: { export: "Fragment" } })}` };
}

/** @param {Chain} chain */
const row = ({ name, sample, link, finding }) =>
  `<li><a href="${link}"><b>${escaped(name)}</b> <span>${escaped(finding)}</span> <small>${escaped(sample)}</small></a></li>`;

/**
 * @param {string} kind a class
 * @param {string} title
 * @param {Chain[]} chains
 */
const group = (kind, title, chains) => `<div class="chains ${kind}"><h3>${title}</h3><ul>${chains.map(row).join("")}</ul></div>`;

/** @param {(request: unknown) => any} ask */
export function home(ask) {
  /** @type {{chains: Entry[], lessons: Entry[]}} */
  const { chains, lessons } = JSON.parse(readFileSync("examples/index.json", "utf8"));
  const all = chains.map((entry) => answered(ask, entry));
  const lesson = (/** @type {Chain} */ { link, name, sample }) => `<li><a href="${link}">${escaped(name)}</a> <small>${escaped(sample)}</small></li>`;
  return `<section class="card" aria-labelledby="chains-title">
    <h2 id="chains-title">Real chains</h2>
    <p class="note">"Would do" means that at most 5% less would fit than under the chain's own limits.</p>
    ${group("measured", "On a sample of traffic", all.filter((chain) => chain.is_on_traffic))}
    ${group("worst", "In the worst case, with no traffic measured", all.filter((chain) => !chain.is_on_traffic))}
    <p class="note">The tables come from public sources, with rows chosen by an AI model, and are not the chains' official models.</p>
  </section>
  <section class="lessons"><h2>More examples</h2>
    <ul>${lessons.map((entry) => lesson(answered(ask, entry))).join("")}</ul>
  </section>`;
}
