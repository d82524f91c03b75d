// The page itself: what it downloads before its first answer, and how quickly it responds.
import { readFileSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { launchOptions } from "../scripts/lib/chromium.js";
import { serve } from "../scripts/lib/server.js";
import { median, report, short } from "./results.js";
import { CHAINS, chain, synthetic } from "./tables.js";

/** @typedef {import("@playwright/test").Page} Page */

/** @param {string} path */
const gzipped = (path) => gzipSync(readFileSync(path), { level: 9 }).length / 1000;

/** @param {Page} page */
const answered = (page) => page.getByText("Verified exactly").waitFor();

/**
 * @param {Page} page
 * @param {string} origin
 */
async function download(page, origin) {
  const paths = new Set();
  page.context().on("request", (request) => paths.add(new URL(request.url()).pathname.replace(/\/$/, "/index.html")));
  // Holding the details worker back shows that the answer does not need it.
  await page.route("**/details*", () => {});
  await page.goto(origin);
  await answered(page);
  const own = [...paths].filter((path) => !path.includes("/details")).reduce((sum, path) => sum + gzipped(`dist${path}`), 0);
  const peer = gzipped("node_modules/highs/build/highs.wasm");
  report("gzipped download before the first answer", `${(own / peer).toFixed(3)} of highs.wasm (${own.toFixed(0)} KB against ${peer.toFixed(0)} KB)`, "≤ 0.5", own <= peer / 2);
  const app = `dist/${readdirSync("dist").find((name) => name.startsWith("app-"))}`;
  const later = (/** @type {string} */ program) => (gzipped(`${app}/${program}.js`) + gzipped(`${app}/${program}_bg.wasm`)).toFixed(0);
  console.log(`  after it: ${later("details")} KB for views and searches, ${later("importer")} KB for opening files`);
}

/**
 * @param {Page} page
 * @param {string} text
 */
async function copy(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.getByLabel("Paste or type a table").focus();
}

/** Runs in the page: the time from the next key to the frame after the answer is verified again. */
function watchNextKey() {
  /** @type {any} */ (window).latency = new Promise((resolve) => {
    const verdict = /** @type {Element} */ (document.getElementById("verdict"));
    const timeFrom = (/** @type {Event} */ key) => {
      const observer = new MutationObserver(() => {
        if (!verdict.textContent?.includes("Verified")) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - key.timeStamp)));
      });
      observer.observe(verdict, { characterData: true, childList: true, subtree: true });
    };
    addEventListener("keydown", timeFrom, { once: true, capture: true });
  });
}

/**
 * Types in the first capacity of the table on show.
 * @param {Page} page
 * @param {string} name
 */
async function keystrokes(page, name) {
  await page.getByRole("grid").getByLabel(/^Capacity, /).first().click();
  await page.keyboard.press("F2");
  const times = [];
  for (let stroke = 0; stroke < 21; stroke++) {
    await page.waitForTimeout(200);
    await page.evaluate(watchNextKey);
    await page.keyboard.press(stroke % 2 ? "Backspace" : "7");
    times.push(await page.evaluate(() => /** @type {any} */ (window).latency));
  }
  report(`keystroke to painted answer, ${name}`, `median ${short(median(times))} ms, longest ${short(Math.max(...times))} ms`, "< 100 ms", median(times) < 100);
}

/**
 * @param {Page} page
 * @param {string} work
 * @param {() => Promise<void>} act
 */
async function longestTask(page, work, act) {
  const browser = /** @type {import("@playwright/test").Browser} */ (page.context().browser());
  await browser.startTracing(page, { categories: ["toplevel"] });
  await act();
  // The link and the stored copy are written a moment later.
  await page.waitForTimeout(2500);
  /** @type {{name: string, pid: number, tid: number, dur?: number, tdur?: number, args?: {name?: string}}[]} */
  const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
  const threads = events.filter((event) => event.args?.name === "CrRendererMain");
  const tasks = events.filter((event) => threads.some(({ pid, tid }) => event.pid === pid && event.tid === tid));
  const longest = (/** @type {"dur" | "tdur"} */ clock) => tasks.reduce((most, task) => Math.max(most, task[clock] ?? 0), 0) / 1000;
  if (longest("dur") === 0) throw new Error("The trace has no tasks of the page.");
  // With fewer cores than busy threads, a task also waits its turn; its processor time leaves that out.
  report(`longest task while ${work}`, `${short(longest("dur"))} ms, or ${short(longest("tdur"))} ms of processor time`, "< 100 ms", longest("dur") < 100);
}

export async function page() {
  const server = await serve({ "/": "dist" });
  const browser = await chromium.launch(launchOptions);
  const fresh = () => browser.newPage({ viewport: { width: 1280, height: 850 }, serviceWorkers: "block", permissions: ["clipboard-read", "clipboard-write"] });
  try {
    const first = await fresh();
    await download(first, server.origin);
    await first.close();
    const page = await fresh();
    await page.goto(server.origin);
    await page.getByText("Search finished").waitFor();
    for (const name of CHAINS) {
      await copy(page, chain(name).text);
      await page.keyboard.press("ControlOrMeta+v");
      await keystrokes(page, name);
    }
    await page.getByRole("tab", { name: "Traffic" }).click();
    await page.getByRole("button", { name: "Add a frequency column" }).click();
    await page.getByLabel("Let each share vary").fill("50");
    await keystrokes(page, "the same with a range");
    await page.getByLabel("Let each share vary").fill("");
    await page.getByRole("tab", { name: "Equilibrium" }).click();

    await copy(page, synthetic("correlated", 10_000, 32).text);
    await longestTask(page, "pasting 10,000 × 32", async () => {
      await page.keyboard.press("ControlOrMeta+v");
      await page.waitForFunction(() => document.getElementById("summary")?.textContent?.includes("10,000"));
    });
    for (const [work, selector] of [["its grid", ".grid"], ["its game table", '.frame[aria-label="The game"]']]) {
      await page.locator(selector).hover();
      await longestTask(page, `scrolling ${work}`, async () => {
        for (let step = 0; step < 60; step++) {
          await page.mouse.wheel(0, step < 40 ? 120 : 6000);
          await page.waitForTimeout(30);
        }
      });
    }
  } finally {
    await browser.close();
    await server.stop();
  }
}
