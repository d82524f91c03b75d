// Checks α against lrs, an independent solver in exact arithmetic.
import { execFileSync } from "node:child_process";
import { gasdim } from "./native.js";
import { FAMILIES, synthetic, uniform } from "./tables.js";

const EACH = 80;

/**
 * The cheapest prices for the capacities at which every operation costs at least its gas.
 * @param {import("./tables.js").Table} table
 */
function lrsAlpha({ usage, capacity }) {
  const constraints = usage.map((row) => {
    const beats = (/** @type {number} */ a, /** @type {number} */ b) => BigInt(row[a]) * BigInt(capacity[b]) > BigInt(row[b]) * BigInt(capacity[a]);
    const binding = [...row.keys()].reduce((best, j) => (beats(j, best) ? j : best));
    return `${row[binding] ? `-${row[binding]}/${capacity[binding]}` : 0} ${row.join(" ")}`;
  });
  constraints.push(...capacity.map((_, j) => `0 ${capacity.map((_, other) => Number(other === j)).join(" ")}`));
  const lines = ["gas", "H-representation", "begin", `${constraints.length} ${capacity.length + 1} rational`, ...constraints, "end"];
  const input = [...lines, `minimize 0 ${capacity.join(" ")}`, "lponly", ""].join("\n");
  return execFileSync("lrs", { input, encoding: "utf8", stdio: "pipe" }).match(/\*Obj=\s*(\S+)/)?.[1];
}

export function exact() {
  const random = uniform(7);
  for (const family of FAMILIES) {
    for (let seed = 1; seed <= EACH; seed++) {
      const table = synthetic(family, 2 + Math.floor(random() * 59), 2 + Math.floor(random() * 11), seed);
      const [own, peer] = [gasdim(["analyze", "-"], table.text).result.alpha, lrsAlpha(table)];
      if (own !== peer) throw new Error(`gasdim says ${own} and lrs says ${peer} for\n${table.text}`);
    }
  }
  console.log(`lrs gives exactly the same α on all ${EACH * FAMILIES.length} tables`);
}
