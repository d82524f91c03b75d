// How closely the default effort brackets the best design of any kind, and how long that takes.
import { readFileSync } from "node:fs";
import { gasdim } from "./native.js";
import { decimal, report, short } from "./results.js";
import { FAMILIES, synthetic } from "./tables.js";

export function bounds() {
  /** @type {{ chains: { id: string }[] }} */
  const { chains } = JSON.parse(readFileSync("examples/index.json", "utf8"));
  const tables = [
    ...chains.map(({ id }) => [id, readFileSync(`examples/${id}.csv`, "utf8")]),
    ...FAMILIES.flatMap((family) => [1, 2, 3].map((seed) => [`${100 * seed} × 8 ${family}`, synthetic(family, 100 * seed, 8, seed).text])),
    // The hardest kind, which varies much from table to table.
    ...[4, 5, 6, 7, 8, 9, 10].map((seed) => [`300 × 8 near-ties, seed ${seed}`, synthetic("near-ties", 300, 8, seed).text]),
    ...[12, 16].map((width) => [`200 × ${width} correlated`, synthetic("correlated", 200, width).text]),
  ];
  for (const [name, text] of tables) {
    for (const [k, target] of [[2, 0.2], [3, 2]]) {
      const { result, milliseconds } = gasdim(["design", "-", "-k", String(k), "--method", "factorization"], text);
      const [loss, bound] = [result.alpha, String(result.lower_bound)].map(decimal);
      const gap = 100 * (loss / bound - 1);
      const figures = `${bound.toFixed(4)} to ${loss.toFixed(4)}: ${gap.toFixed(2)}% in ${short(milliseconds / 1000)} s`;
      const isSmall = (result.dimensions?.[0].cover.length ?? 0) <= 8;
      report(`best design of ${name}, k = ${k}`, figures, isSmall ? `≤ ${target}%, 10 s` : "10 s", (gap <= target || !isSmall) && milliseconds <= 10_000);
    }
  }
}
