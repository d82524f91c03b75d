// The benchmark's inputs: the real chains, and seeded tables in five families.
import { readFileSync } from "node:fs";

export const CHAINS = ["ethereum-2025-traffic", "ethereum-eip8037", "starknet", "ethereum-opcodes", "polkadot-asset-hub"];
export const FAMILIES = ["correlated", "dense", "ties", "wide", "near-ties"];

/** @typedef {{usage: number[][], capacity: number[], text: string}} Table */

/**
 * @param {string} name
 * @returns {Table} the text has every column and no rules; the numbers are the resources'
 */
export function chain(name) {
  const file = readFileSync(`examples/${name}.csv`, "utf8").replace(/^(#|enforced,).*\n/gm, "");
  const [header, ...lines] = file.trim().split("\n").map((line) => line.split(","));
  // Today's rules would add an audit, which the peer is not asked for.
  const text = [header, ...lines].map((cells) => `${cells.filter((_, column) => !header[column].startsWith("current"))}\n`).join("");
  const isResource = header.map((title, column) => column > 0 && !/^(frequency|current)/.test(title));
  const rows = lines.map((cells) => cells.filter((_, column) => isResource[column]).map(Number));
  return { usage: rows.slice(0, -1), capacity: rows[rows.length - 1], text };
}

/** @returns {string[][]} each shipped example's id and the fragment that the built site links it by */
export const exampleLinks = () => [...readFileSync("dist/index.html", "utf8").matchAll(/#v2-([\w-]+)\.\w+/g)].map(([link, id]) => [id, link]);

/**
 * Uniform numbers between 0 and 1, from the Park-Miller generator.
 * @param {number} seed
 */
export function uniform(seed) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * In `correlated`, four hidden cost drivers and noise make resources move together. `dense` has whole numbers from 1 to 999,
 * `ties` has 0, 1 and 2, and `wide` spans twelve orders of magnitude. In `near-ties`, each is very nearly a half or a whole.
 * @param {string} family
 * @param {number} operations
 * @param {number} resources
 * @returns {Table}
 */
export function synthetic(family, operations, resources, seed = 1) {
  const random = uniform(seed);
  const below = (/** @type {number} */ bound) => Math.floor(random() * bound);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  /** @returns {number} a gamma variate of shape 0.7, by Jöhnk's method */
  const gamma = () => {
    const [a, b] = [random() ** (1 / 0.7), random() ** (1 / 0.3)];
    return a + b > 1 ? gamma() : (-Math.log(random()) * a) / (a + b);
  };
  const drivers = (/** @type {number} */ length) => Array.from({ length }, () => [gamma(), gamma(), gamma(), gamma()]);
  const [byRow, byColumn] = [drivers(operations), drivers(resources)];

  /** @type {Record<string, (row: number[], column: number[]) => number>} */
  const cell = {
    correlated: (row, column) => Math.ceil(100 * row.reduce((sum, x, d) => sum + x * column[d], 0) * Math.exp(normal() / 2)),
    dense: () => 1 + below(999),
    ties: () => below(3),
    wide: () => (random() < 0.6 ? Math.floor(10 ** (12 * random())) : 0),
    "near-ties": () => (random() < 0.3 ? 5e8 : 1e9) + below(50),
  };
  const usage = byRow.map((row) => byColumn.map((column) => cell[family](row, column)));
  usage[0][0] ||= 1;
  const largest = usage.reduce((most, row) => Math.max(most, ...row), 0);
  const capacity = byColumn.map((_, j) => (family.endsWith("ties") ? 10 * largest : usage.reduce((sum, row) => sum + row[j], 0) || 1));
  const lines = [["operation", ...capacity.map((_, j) => `r${j + 1}`)], ...usage.map((row, i) => [`op${i + 1}`, ...row]), ["capacity", ...capacity]];
  return { usage, capacity, text: lines.map((line) => `${line.join(",")}\n`).join("") };
}

/**
 * The game's rows, each scaled so that its largest entry is 1: the form that suits a float solver best.
 * @param {Table} table
 */
export function game({ usage, capacity }) {
  const shares = usage.map((row) => row.map((amount, j) => amount / capacity[j])).filter((row) => row.some(Boolean));
  return shares.map((row) => row.map((share) => share / Math.max(...row)));
}
