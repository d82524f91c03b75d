// The site's solver beside the npm package highs, on one thread of one Chromium.
import { readFileSync, readdirSync } from "node:fs";
import { chromium } from "@playwright/test";
import { launchOptions } from "../scripts/lib/chromium.js";
import { unpack } from "../scripts/lib/packing.js";
import { serve } from "../scripts/lib/server.js";
import { agree, reportRatio } from "./results.js";
import { CHAINS, chain, game, synthetic } from "./tables.js";

/** @param {import("./tables.js").Table} table */
function lpText(table) {
  const terms = (/** @type {number[]} */ row) => row.flatMap((weight, j) => (weight ? [`${weight} y${j}`] : [])).join(" + ");
  const rows = game(table).map((row, i) => ` c${i}: ${terms(row)} >= 1\n`);
  return `Minimize\n obj: ${terms(table.capacity.map(() => 1))}\nSubject To\n${rows.join("")}End\n`;
}

/**
 * Runs in the page. It loads the engine's own files, and stands in for the worker's messages.
 * @param {string} folder
 */
async function load(folder) {
  const scope = /** @type {any} */ (window);
  /** @type {any} */
  let reply;
  scope.postMessage = (/** @type {unknown} */ message) => (reply = message);
  await (0, eval)("wasm_bindgen")({ module_or_path: `${folder}/engine_bg.wasm` });
  const highs = await scope.Module({ locateFile: (/** @type {string} */ file) => `/highs/${file}` });
  let turn = 0;
  scope.solvers = [
    (/** @type {string} */ table) => {
      // The engine would not solve the same text twice in a row.
      const ask = (/** @type {unknown} */ request) => scope.onmessage({ data: { request, guess: true } });
      ask({ SetScenario: { scenario: { table_format: 2, table: table + "\n".repeat((turn = 1 - turn)) } } });
      ask({ Answer: { asks_for_game: false } });
      return reply.Done[1].figures[0].exact;
    },
    (/** @type {string} */ lp) => highs.solve(lp).ObjectiveValue,
  ];
}

/**
 * Runs in the page. The two take turns, in batches that the browser's coarse clock can time.
 * @param {string[]} inputs
 */
async function race(inputs) {
  const [WARM_UP, ROUNDS, BATCH] = [3, 9, 150];
  const results = inputs.map(() => ({ answer: /** @type {any} */ (null), times: /** @type {number[]} */ ([]) }));
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const [side, result] of results.entries()) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      const start = performance.now();
      let runs = 0;
      for (; performance.now() - start < BATCH; runs++) result.answer = /** @type {any} */ (window).solvers[side](inputs[side]);
      if (round >= WARM_UP) result.times.push((performance.now() - start) / runs);
    }
  }
  return results;
}

export async function browser() {
  const app = readdirSync("dist").find((name) => name.startsWith("app-"));
  const folder = `/site/${app}`;
  const server = await serve({ "/site/": "dist", "/highs/": "node_modules/highs/build" });
  const instance = await chromium.launch(launchOptions);
  try {
    console.log(`Chromium ${instance.version()}`);
    const page = await instance.newPage();
    await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "" }));
    await page.route("**/engine_bg.wasm", (route) => route.fulfill({ contentType: "application/wasm", body: unpack(readFileSync(`dist/${app}/engine_bg.wasm`)) }));
    await page.goto(`${server.origin}/blank`);
    for (const url of [`${folder}/engine.js`, "/highs/highs.js"]) await page.addScriptTag({ url });
    await page.evaluate(load, folder);
    const works = [
      ...["correlated", "dense"].map((family) => ({ name: `10,000 × 32 ${family}`, table: synthetic(family, 10_000, 32), target: 20 })),
      ...CHAINS.map((name) => ({ name, table: chain(name), target: 3 })),
    ];
    for (const { name, table, target } of works) {
      const [own, peer] = await page.evaluate(race, [table.text, lpText(table)]);
      agree(name, own.answer, peer.answer);
      reportRatio(`${name}, against highs`, own.times, peer.times, target);
    }
  } finally {
    await instance.close();
    await server.stop();
  }
}
