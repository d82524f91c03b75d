import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { launchOptions } from "./lib/chromium.js";
import { serve } from "./lib/server.js";

const icon = readFileSync("site/public/icon.svg", "utf8");
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage();

/**
 * @param {string} path
 * @param {number} width
 * @param {number} height
 * @param {string} html
 */
async function draw(path, width, height, html) {
  await page.setViewportSize({ width, height });
  await page.setContent(`<style>body { margin: 0 } svg { display: block }</style>${html}`);
  await page.screenshot({ path, omitBackground: true });
}

for (const size of [192, 512]) await draw(`site/public/icon-${size}.png`, size, size, icon);
await draw(
  "site/public/card.png",
  1200,
  630,
  `<div style="display: flex; align-items: center; gap: 64px; height: 630px; padding: 0 80px; background: #f4f6f8;
               color: #1c2530; font: 30px/1.35 Inter, system-ui, sans-serif">
    <div style="flex: 0 0 300px">${icon}</div>
    <div>
      <div style="color: #00649e; font-size: 44px; font-weight: 700">gasdim</div>
      <div style="margin: 12px 0 24px; font-size: 56px; font-weight: 700; line-height: 1.12">Does your chain need multidimensional fees?</div>
      <div style="color: #5a6673">How much of a block one gas number wastes, worked out exactly in your browser.</div>
    </div>
  </div>`,
);

const server = await serve({ "/": "dist" });
await page.setViewportSize({ width: 900, height: 900 });
await page.goto(server.origin);
const height = await page.locator(".chains.measured").evaluate((chains) => chains.getBoundingClientRect().bottom + 12);
await page.screenshot({ path: "docs/chains.png", fullPage: true, clip: { x: 0, y: 0, width: 900, height } });
await page.getByRole("link", { name: "Ethereum after Glamsterdam" }).click();
await page.locator("#search-status", { hasText: "finished" }).waitFor({ state: "attached" });
await page.setViewportSize({ width: 1200, height: 900 });
await page.locator(".picture svg").first().waitFor();
await page.locator("#basis", { hasText: "Other cases give" }).waitFor();
await page.locator(".answer").screenshot({ path: "docs/screenshot.png" });

await page.getByRole("link", { name: "Use your data" }).first().click();
await page.setViewportSize({ width: 1400, height: 900 });
await page.getByLabel("Open file").setInputFiles("docs/tutorial/small-chain.csv");
await page.locator("#confidence", { hasText: "made up" }).waitFor();
await page.locator("#search-status", { hasText: "finished" }).waitFor({ state: "attached" });
await page.screenshot({ path: "docs/tutorial/answer.png" });
await page.getByRole("tab", { name: "What if" }).click();
await page.getByRole("tabpanel").locator("figure", { hasText: "How much fits as" }).screenshot({ path: "docs/tutorial/what-if.png" });
await browser.close();
await server.stop();
