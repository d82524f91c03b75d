// How quickly the page responds.
import { chromium } from "@playwright/test";
import { launchOptions } from "../scripts/lib/chromium.js";
import { serve } from "../scripts/lib/server.js";
import { median, report, short } from "./results.js";
import { exampleLinks, synthetic } from "./tables.js";

/** @typedef {import("@playwright/test").Page} Page */

/** Runs in the page: the time from the next key to the frame after the answer is verified again. */
function watchNextKey() {
  /** @type {any} */ (window).latency = new Promise((resolve) => {
    const verdict = /** @type {Element} */ (document.getElementById("verdict"));
    const timeFrom = (/** @type {Event} */ key) => {
      const observer = new MutationObserver(() => {
        if (!verdict.textContent?.includes("✓")) return;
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
  // A log's column of types has a cell in that row too, but no capacity.
  await page.getByRole("grid").getByLabel(/^Capacity, (?!type)/).first().click();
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

/** Runs in the page: the time from the next move of a slider to the frame after the first bar has followed. */
function watchNextMove() {
  /** @type {any} */ (window).latency = new Promise((resolve) => {
    const timeFrom = (/** @type {Event} */ move) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - move.timeStamp)));
      });
      observer.observe(/** @type {Element} */ (document.querySelector(".bars b")), { characterData: true, childList: true, subtree: true });
    };
    addEventListener("input", timeFrom, { once: true, capture: true });
  });
}

/**
 * Drags the last slider to and fro, between two places that give different bars.
 * @param {Page} page
 */
async function drag(page) {
  const slider = page.getByRole("slider").last();
  await slider.hover();
  const { x, y, width, height } = /** @type {Record<string, number>} */ (await slider.boundingBox());
  await page.mouse.down();
  await page.waitForTimeout(500);
  const times = [];
  for (let move = 0; move < 21; move++) {
    await page.evaluate(watchNextMove);
    await page.mouse.move(x + width * (move % 2 ? 0.3 : 0.1) + move, y + height / 2);
    times.push(await page.evaluate(() => /** @type {any} */ (window).latency));
  }
  await page.mouse.up();
  report("drag to painted bars, Ethereum's traffic", `median ${short(median(times))} ms, longest ${short(Math.max(...times))} ms`, "< 100 ms", median(times) < 100);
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
  await page.waitForTimeout(5000);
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
    const page = await fresh();
    const edit = async (/** @type {string} */ link) => {
      await page.goto("about:blank");
      await page.goto(`${server.origin}/${link}`);
      await page.getByRole("button", { name: "Edit the table" }).click();
      await page.locator("#search-status", { hasText: "finished" }).waitFor();
    };
    await page.goto(`${server.origin}/#new`);
    await page.getByLabel("Open file").setInputFiles("examples/ethereum-glamsterdam.csv");
    await page.getByRole("slider").last().waitFor();
    await page.waitForURL(/#v\d/);
    await edit(new URL(page.url()).hash);
    await drag(page);
    const links = exampleLinks().filter(([id]) => !id.startsWith("paper"));
    for (const [id, link] of links) {
      await edit(link);
      await keystrokes(page, id);
    }
    await edit(Object.fromEntries(links)["polkadot-weights"]);
    await page.getByRole("tab", { name: "Traffic" }).click();
    await page.getByRole("button", { name: "Add a frequency column" }).click();
    await page.evaluate(() => navigator.clipboard.writeText("1\n".repeat(816)));
    await page.locator(".grid input:focus").press("ControlOrMeta+v");
    await page.getByLabel("Let each share vary").fill("50");
    await keystrokes(page, "Polkadot with a range");

    await page.evaluate((text) => navigator.clipboard.writeText(text), synthetic("correlated", 10_000, 32).text);
    await page.locator("#input-title").focus();
    await longestTask(page, "pasting 10,000 × 32", async () => {
      await page.keyboard.press("ControlOrMeta+v");
      await page.waitForFunction(() => document.getElementById("summary")?.textContent?.includes("10,000"));
    });
    await page.getByRole("tab", { name: "Equilibrium" }).click();
    await page.getByRole("button", { name: "Both strategies" }).click();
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
