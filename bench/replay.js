// A whole exact replay, and the answer with its checks, beside pandas working out one loss in floats, and beside itself on ten times the rows.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gasdim } from "./native.js";
import { agree, median, report, reportRatio, short } from "./results.js";
import { uniform } from "./tables.js";

/**
 * Writes a seeded log. A dozen kinds of transaction have heavy-tailed sizes, each block favours a few of
 * them, and most blocks close before they are full.
 * @param {string} file
 * @param {number} transactions
 * @param {number} resources
 */
function writeLog(file, transactions, resources) {
  const next = uniform(1);
  const limits = Array.from({ length: resources }, (_, j) => [3, 36, 60, 125][j % 4] * 10 ** (4 + (j % 3)));
  const kinds = Array.from({ length: 12 }, () => limits.map((limit) => (next() < 0.7 ? (next() ** 3 * limit) / 400 : 0)));
  writeFileSync(file, `block,${limits.map((_, j) => `r${j + 1}`)}\n`);
  for (let block = 1_000_000, left = transactions; left > 0; block++) {
    const [favourite, demand, used] = [12 * next(), Math.min(1, 0.2 + 1.1 * next()), limits.map(() => 0)];
    let rows = "";
    for (; left > 0; left--) {
      const [kind, size] = [kinds[Math.floor(favourite + 12 * next() ** 2) % 12], Math.min(150, next() ** -0.77)];
      const row = kind.map((mean, j) => Math.floor(mean * size * (0.7 + 0.6 * next())) + Number(j === 0));
      if (rows && row.some((amount, j) => used[j] + amount > demand * limits[j])) break;
      row.forEach((amount, j) => (used[j] += amount));
      rows += `${block},${row}\n`;
    }
    appendFileSync(file, rows);
  }
  appendFileSync(file, `capacity,${limits}\n`);
}

/**
 * @param {string} file
 * @returns {{loss: number, pooled_loss: number, milliseconds: number}}
 */
function pandas(file) {
  return JSON.parse(execFileSync(String(process.env.GASDIM_PYTHON), ["bench/pandas_peer.py", file], { encoding: "utf8" }));
}

/** A step, a resource and a rule, as a real proposal has them. */
const FORMULAS = [
  ["--define", "tokens = r2 + 4 * r3"],
  ["--define", "state = 64 * r4 + r5 / 8 <= 120 GiB / 1000"],
  ["--rule", "Floor: max(r1, 21 + tokens / 1000) <= 30k"],
].flat();

/** The answer on many resources beside that on twelve, and on the longest log that is a table beside one that is not. */
export function answers() {
  const folder = mkdtempSync(join(tmpdir(), "gasdim-"));
  /**
   * @param {number} transactions
   * @param {number} resources
   */
  function times(transactions, resources) {
    const file = join(folder, "log.csv");
    writeLog(file, transactions, resources);
    return Array.from({ length: 5 }, () => gasdim(["answer", file]).milliseconds);
  }
  try {
    const twelve = times(2000, 12);
    for (const resources of [16, 24, 32]) reportRatio(`answer on 2,000 × ${resources}, against 2,000 × 12`, times(2000, resources), twelve, 1 / 10);
    reportRatio("answer on 99,000 × 7, against 100,000 × 7", times(99_000, 7), times(100_000, 7), 1 / 8);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function replay() {
  const folder = mkdtempSync(join(tmpdir(), "gasdim-"));
  const [file, largeFile] = ["small.csv", "large.csv"].map((name) => join(folder, name));
  const own = (/** @type {string} */ path) => gasdim(["replay", path, "-k", "2"]);
  try {
    writeLog(file, 1_000_000, 7);
    writeLog(largeFile, 10_000_000, 7);
    const rounds = Array.from({ length: 5 }, () => ({
      own: own(file),
      answer: gasdim(["answer", file]),
      formulas: gasdim(["answer", file, ...FORMULAS]),
      peer: pandas(file),
      large: own(largeFile),
    }));
    agree("the loss of a maximum", String(rounds[0].own.result.meters?.[1].loss), rounds[0].peer.loss);
    const times = (/** @type {"own" | "answer" | "formulas" | "peer" | "large"} */ who) => rounds.map((round) => round[who].milliseconds);
    reportRatio("replay of 1,000,000 × 7, process against pandas", times("own"), times("peer"), 0.5);
    agree("the answer's loss of one gas number", String(rounds[0].answer.result.by_k?.[0].loss), rounds[0].peer.pooled_loss);
    reportRatio("answer with its checks on the same, process against pandas", times("answer"), times("peer"), 1 / 3);
    reportRatio("answer with three formulas on the same, against none", times("formulas"), times("answer"), 1 / 2);
    const time = median(times("large")) / median(times("own"));
    const memory = median(rounds.map((round) => round.large.kilobytes / round.own.kilobytes));
    report("10,000,000 against 1,000,000 transactions", `${short(time)}× the time, ${short(memory)}× the memory`, "≤ 13×", Math.max(time, memory) <= 13);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
