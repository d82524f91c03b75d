// What the browser tests share: the built site under a sub-path, and a user's ways of working it.
import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import axe from "axe-core";
import { serve } from "../../scripts/lib/server.js";

export { expect };
export const PATH = "/some/where/";
export const TABLE_1 = "operation,r1,r2\nOp1,2,1\nOp2,6,2\nOp3,9,1\nOp4,10,1\ncapacity,15,3\n";
export const TABS = ["Equilibrium", "Gas table", "Traffic", "Fee dimensions", "Audit", "What if", "Compare", "Why is this right?", "How it works"];

export const caseTable = (name) => readFileSync(`tests/data/cases/${name}.csv`, "utf8");
/** A real chain's table without its notes. */
export const chainTable = (name) => readFileSync(`examples/${name}.csv`, "utf8").replace(/^#.*\n/gm, "");

/** A seeded table of whole numbers from 1 to 999. */
export function denseTable(operations, resources) {
  let seed = 1;
  const next = () => ((seed = (seed * 48271) % 2147483647) % 999) + 1;
  const row = (name, cell) => [name, ...Array.from({ length: resources }, (_, j) => cell(j))].join(",");
  const rows = Array.from({ length: operations }, (_, i) => row(`op${i + 1}`, next));
  return [row("operation", (j) => `r${j + 1}`), ...rows, row("capacity", () => 500 * operations)].join("\n");
}

/** What axe finds wrong with the page as it stands. */
export async function violations(page) {
  await page.evaluate(axe.source);
  const results = await page.evaluate(() => window.axe.run({ preload: false }));
  return results.violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 150)}`));
}

export class App {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.text = page.getByLabel("Paste or type a table");
    this.figures = page.locator(".figures");
    this.view = page.getByRole("tabpanel");
    /** Faults that no test may cause: exceptions, broken policy, and requests to other origins. */
    this.faults = [];
    page.on("pageerror", (error) => this.faults.push(String(error)));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && this.faults.push(message.text()));
    const { origin } = new URL(url);
    page.context().on("request", (request) => new URL(request.url()).origin !== origin && this.faults.push(request.url()));
  }

  async open(url = this.url) {
    await this.page.goto(url);
    await this.verified();
    return this;
  }

  async verified() {
    await expect(this.page.locator("#verdict")).toHaveText("✓ Verified exactly");
    await expect(this.view).toHaveAttribute("aria-busy", "false");
  }

  async shows(figure) {
    await expect(this.figures).toContainText(figure);
    await this.verified();
  }

  async searched() {
    await expect(this.page.locator("#search-status")).toContainText("Search finished");
  }

  /** Pastes through the real clipboard, over whatever the box holds. */
  async paste(text, into = this.text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await into.focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.press("ControlOrMeta+v");
  }

  async example(name) {
    await this.page.getByLabel("Examples").selectOption(name);
    await expect(this.text).toHaveValue(new RegExp(`^# ${name.split(" ")[0]}`));
    await this.verified();
  }

  async tab(name) {
    await this.page.getByRole("tab", { name }).click();
    await expect(this.view).toHaveAttribute("aria-busy", "false");
  }

  button = (name) => this.page.getByRole("button", { name, exact: true });
  cell = (name) => this.page.getByRole("grid").getByLabel(name, { exact: true });
  table = (name) => this.page.getByRole("table", { name, exact: true });
  rows = (name) => this.table(name).locator("tbody tr");
  chart = (title) => this.page.locator("figure", { hasText: title }).locator("svg");

  async copy(button = "Copy link") {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await this.button(button).click();
    const read = () => this.page.evaluate(() => navigator.clipboard.readText().catch(() => ""));
    await expect.poll(read).not.toBe("");
    return read();
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.page.getByRole("button", { name: button }).click()]);
    return readFileSync(await download.path());
  }

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await this.page.locator("main").dispatchEvent("drop", { dataTransfer });
  }
}

export const test = base.extend({
  site: async ({ browserName }, use) => {
    expect(browserName).toBe("chromium");
    const folders = { [PATH]: "dist" };
    const server = await serve(folders);
    await use({ ...server, folders, url: server.origin + PATH });
    await server.stop();
  },
  app: async ({ page, site }, use) => {
    const app = await new App(page, site.url).open();
    await use(app);
    expect(app.faults).toEqual([]);
  },
  /** Opens a link as a stranger would, in a browser that has never seen the site. */
  stranger: async ({ browser, site }, use) => {
    const apps = [];
    await use(async (link, options = {}) => {
      const app = new App(await (await browser.newContext(options)).newPage(), site.url);
      apps.push(app);
      await app.page.goto(link);
      return app;
    });
    for (const app of apps) {
      expect(app.faults).toEqual([]);
      await app.page.context().close();
    }
  },
});
