// What the browser tests share: the built site under a sub-path, and a user's ways of working it.
import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import axe from "axe-core";
import { serve } from "../../scripts/lib/server.js";
import { paced } from "./pace.js";

export { expect };
export const PATH = "/some/where/";
export const TABLE_1 = "operation,r1,r2\nOp1,2,1\nOp2,6,2\nOp3,9,1\nOp4,10,1\ncapacity,15,3\n";
export const TABS = ["Design", "What if", "Equilibrium", "Traffic", "Proof"];
export const PHONE = { viewport: { width: 390, height: 740 }, isMobile: true, hasTouch: true };
const { chains, lessons } = JSON.parse(readFileSync("examples/index.json", "utf8"));
export const EXAMPLES = [...chains, ...lessons];

/** The links that the opening page once had, by the ids of their examples. */
export const RETIRED = JSON.parse(readFileSync("tests/data/retired-links.json", "utf8"));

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
    this.sentence = page.locator("#sentence");
    this.bars = page.locator(".bars button");
    this.view = page.getByRole("tabpanel");
    /** Faults that no test may cause: exceptions, broken policy, and requests to other origins. */
    this.faults = [];
    page.on("pageerror", (error) => this.faults.push(String(error)));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && this.faults.push(message.text()));
    const { origin } = new URL(url);
    page.context().on("request", (request) => /^https?:/.test(request.url()) && new URL(request.url()).origin !== origin && this.faults.push(request.url()));
  }

  /** Opens a link, or else the paper's first table in the editor. */
  async open(link) {
    await this.page.goto(link ?? this.url);
    if (link) await this.verified();
    else await this.example("Four operations").then(() => this.tab("Design"));
    return this;
  }

  async verified() {
    await expect(this.page.locator("#verdict")).toContainText("✓");
    await expect(this.view).toHaveAttribute("aria-busy", "false");
  }

  async shows(figure) {
    await expect(this.figures).toContainText(figure);
    await this.verified();
  }

  /** Waits until no more results will arrive, and move what a click aims at. */
  async settled() {
    await expect(this.page.locator("#search-status")).toContainText("Search finished");
    await this.verified();
  }

  /** Pastes through the real clipboard: over whatever a box holds, or else into the page. */
  async paste(text, into) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await (into ?? this.page.locator("#input-title")).focus();
    if (into) await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.press("ControlOrMeta+v");
  }

  /** Replaces the table's text, as by typing. */
  async type(text) {
    if (!(await this.text.isVisible())) await this.button("Text").click();
    await this.text.fill(text);
  }

  /** Opens a shipped example in the editor: from the opening page, or a retired one by its id. */
  async example(name) {
    if (!(await this.page.locator("#home").isVisible())) await this.page.getByRole("link", { name: "Chains", exact: true }).click();
    await expect(this.page.locator("#home")).toBeVisible();
    if (RETIRED[name]) await this.page.evaluate((link) => (location.hash = link), RETIRED[name]);
    else await this.page.locator("#home").getByRole("link", { name }).click();
    await expect(this.page.locator("#origin")).toHaveText("Example");
    await this.verified();
    await this.button("Edit the table").click();
    await expect(this.page.locator("#input-title")).toBeFocused();
  }

  async tab(name) {
    await this.page.getByRole("tab", { name }).click();
    await expect(this.view).toHaveAttribute("aria-busy", "false");
  }

  /** Brings today's rules into sight in the Design tab, where they are either selected or in a fold. */
  async todaysRules() {
    await this.tab("Design");
    await expect(this.page.locator(".awaited")).toHaveCount(0);
    await this.verified();
    const closed = this.view.locator('.fold[aria-expanded="false"]').filter({ hasText: /today's rules/i });
    if (await closed.count()) await closed.press("Enter");
  }

  /** Selects the best single gas number, whose gas table the Design tab then shows. */
  async oneGasNumber() {
    await this.tab("Design");
    await this.bars.filter({ hasText: /^One (gas )?number/ }).click();
    await expect(this.view.getByLabel("Block gas limit")).toBeVisible();
  }

  /** Opens parts of the view that start closed: a section by its heading, or a table by its title. */
  async unfold(...labels) {
    for (const label of labels) {
      const fold = this.view.locator(".fold").filter({ hasText: label }).first();
      // A result that arrives during a click can move the fold from under it, and a key does not miss.
      await fold.press("Enter");
      await expect(fold).toHaveAttribute("aria-expanded", "true");
    }
  }

  /** Adds a mix in which each of so many operations occurs once. */
  async addFrequencies(operations) {
    await this.button("Add a frequency column").click();
    const cell = this.page.locator(".grid input:focus");
    await expect(cell).toHaveAttribute("placeholder", "needed");
    await this.paste("1\n".repeat(operations), cell);
  }

  async unfoldAll() {
    const closed = this.view.locator('.fold[aria-expanded="false"]');
    while (await closed.count()) await closed.first().click();
  }

  /** Chooses an item of a menu. */
  async choose(menu, item) {
    await this.page.getByRole("button", { name: menu }).click();
    await this.page.locator(".items").getByRole("button", { name: item }).click();
    await expect(this.page.locator(".items")).toHaveCount(0);
  }

  button = (name) => this.page.getByRole("button", { name, exact: true });
  cell = (name) => this.page.getByRole("grid").getByLabel(name, { exact: true });
  table = (name) => this.page.getByRole("table", { name, exact: true });
  rows = (name) => this.table(name).locator("tbody tr");
  chart = (title) => this.page.locator("figure", { hasText: title }).locator("svg");

  async copy(button = "Copy link") {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await this.choose(/^Share$/, button);
    const read = () => this.page.evaluate(() => navigator.clipboard.readText().catch(() => ""));
    await expect.poll(read).not.toBe("");
    return read();
  }

  async download(item, menu = /^Share$/) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.choose(menu, item)]);
    return Object.assign(readFileSync(await download.path()), { name: download.suggestedFilename() });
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
  context: async ({ context }, use) => use(await paced(context)),
  site: async ({ browserName }, use) => {
    expect(browserName).toBe("chromium");
    const [folders, requests, host] = [{ [PATH]: process.env.GASDIM_DIST ?? "dist" }, [], { intercept: () => false }];
    const server = await serve(folders, 0, (path, response) => requests.push(path) && host.intercept(path, response));
    await use({ ...server, folders, requests, host, url: server.origin + PATH });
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
      const context = await paced(await browser.newContext(options));
      const app = new App(await context.newPage(), site.url);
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
