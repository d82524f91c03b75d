import { readFileSync } from "node:fs";
import { App, EXAMPLES, TABLE_1, chainTable, denseTable, expect, test } from "./site.js";

test("the paper's example has its known answer, and the answer follows typing", async ({ app }) => {
  await expect(app.figures).toContainText("1.375× (11/8)");
  await app.tab("Equilibrium");
  await app.unfold("The worst block");
  await expect(app.rows("The worst block")).toHaveText([/Op1\s*15\/8 1.875\s*5\/11 45.5%\s*r2/, /Op4\s*9\/8 1.125\s*6\/11 54.5%\s*r1/]);
  await app.type("operation,a,b\nx,1,0\ny,0,1\ncapacity,1,");
  await app.text.pressSequentially("1");
  await app.shows("2.000×");
  await expect(app.sentence).toContainText("could fit at most 2× as much");
});

test("a pasted chain's link shows the same in a fresh browser", async ({ app, stranger }) => {
  await app.paste(chainTable("starknet"));
  await app.shows("5.518×");
  await app.tab("Equilibrium");
  await app.unfold("Two resources");
  await app.page.getByLabel("Across").selectOption("n_txs");
  const link = await app.copy();
  expect(link).toMatch(/\/some\/where\/#v2-[\w-]+[0-9a-f]$/);
  for (const reader of [app, await stranger(link)]) {
    await reader.shows("5.518×");
    await expect(reader.text).toHaveValue(chainTable("starknet"));
    if (reader !== app) await reader.unfold("Two resources");
    await expect(reader.page.getByLabel("Across")).toHaveValue("n_txs");
    await expect(reader.page.locator(".game")).toContainText("builtin ecdsa");
    await expect(reader.chart("What one gas number admits").first()).toContainText("n_txs used");
  }
});

test("every example has its known answer, its source and its caveats", async ({ app }) => {
  // The known answers go by the ids that these rows first shipped under.
  const rowsOf = (file) => chainTable(file.replace(".csv", ""));
  const answers = Object.entries(JSON.parse(readFileSync("tests/data/chains/expected.json", "utf8")));
  const known = new Map(answers.map(([file, { alpha }]) => [rowsOf(file), alpha]));
  expect(EXAMPLES.filter(({ id }) => known.has(chainTable(id))).length).toBeGreaterThan(8);
  for (const { id, name } of EXAMPLES) {
    await app.example(new RegExp(`^${name.replace("?", "")}`));
    const exact = app.page.locator("#confidence code").first();
    if (known.has(chainTable(id))) await expect(exact).toHaveText(known.get(chainTable(id)));
    await expect(app.page.locator("#notes")).toHaveText(/Source: .*Caveat/s);
    await app.settled();
    expect((await app.copy()).length).toBeLessThanOrEqual(300);
  }
});

test("the URL follows the scenario, and another link opens in the same tab", async ({ app, page }) => {
  await app.example("Starknet");
  await app.oneGasNumber();
  await app.settled();
  const link = await app.copy();
  await expect(page).toHaveURL(link);
  await app.paste(TABLE_1);
  await expect(page).not.toHaveURL(link);
  await page.goto(link);
  await app.shows("5.518×");
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Design");
  await expect(app.table("Gas table")).toBeVisible();
  await page.goBack();
  await expect(app.text).toHaveValue(TABLE_1);
});

test("a link of format 1 opens whole", async ({ site, stranger }) => {
  const reader = await stranger(site.url + new URL(readFileSync("tests/data/format-1/link.txt", "utf8")).hash);
  await reader.shows("1.375×");
  await expect(reader.page.locator("#answer-title")).toHaveText("Título <b>");
  await expect(reader.page.getByRole("tab", { selected: true })).toHaveText("Design");
});

test("a cut link says so and shows no table", async ({ app, stranger }) => {
  await app.paste(chainTable("starknet"));
  const cut = (await app.copy()).slice(0, -9);
  await app.page.goto(cut);
  for (const reader of [app, await stranger(cut)]) {
    await expect(reader.page.getByRole("alert")).toContainText("cut short or damaged");
    await expect(reader.figures).toHaveCount(0);
    await expect(reader.text).toHaveCount(0);
    await expect(reader.page).toHaveURL(cut);
  }
  await app.page.getByRole("link", { name: "Leave it, and open gasdim" }).click();
  await app.page.getByRole("link", { name: "Untitled table" }).click();
  await app.shows("5.518×");
});

test("wrong input keeps the last answer, marked, and points at its cell", async ({ app, page }) => {
  await app.cell("Op2, r2").fill("#REF!");
  await expect(page.locator("#verdict")).toHaveText("Out of date");
  await expect(app.figures).toContainText("1.375×");
  await expect(page.locator(".problems")).toContainText('row "Op2", column "r2": "#REF!" is a spreadsheet error.');
  await app.button("Text").click();
  await app.button("Go to the cell").click();
  await expect(app.cell("Op2, r2")).toBeFocused();
  await expect(app.cell("Op2, r2")).toHaveAttribute("aria-invalid", "true");
});

/** Opens the site with an engine that does `fault` when it is asked to use minilp on a table that says "trap". */
async function withFaultyWorker(page, site, fault) {
  await page.route("**/engine.js", async (route) => {
    const trap = `addEventListener("message", (event) => {
      if (!String(JSON.stringify(event.data.request)).includes("trap") || !(event.data.guess || ${fault.startsWith("/*always*/")})) return;
      event.stopImmediatePropagation();
      ${fault}
    });`;
    await route.fulfill({ contentType: "text/javascript", body: trap + (await (await route.fetch()).text()) });
  });
  return new App(page, site.url).open();
}

const TRAP = "operation,a,b\ntrap,1,0\ny,0,1\ncapacity,1,1";

for (const [name, fault] of [
  ["dead engine", "throw new WebAssembly.RuntimeError('unreachable');"],
  ["stuck engine", "for (;;);"],
]) {
  test(`a ${name} is replaced, with the input intact`, async ({ page, site }) => {
    const app = await withFaultyWorker(page, site, fault);
    await app.tab("Equilibrium");
    await app.unfold("The worst block");
    await app.type(TRAP);
    await app.shows("2.000×");
    await expect(app.rows("The worst block")).toHaveText([/^trap/, /^y/]);
    await expect(app.text).toHaveValue(TRAP);
  });
}

test("a solver that always dies is reported, and the next edit works", async ({ page, site }) => {
  const app = await withFaultyWorker(page, site, "/*always*/ throw new Error('dead');");
  await app.type(TRAP);
  await expect(page.locator(".answer")).toContainText("The solver could not be run. Your input is safe");
  await expect(page.locator("main")).not.toContainText(/needs fixing|to be fixed/, { useInnerText: true });
  await expect(app.text).toHaveValue(TRAP);
  await app.type(chainTable("starknet"));
  await app.shows("5.518×");
});

test("a newer edit supersedes a solve that would never end", async ({ page, site }) => {
  // It keeps giving signs of life, so only the newer edit can end it.
  const endless = "/*always*/ setInterval(() => postMessage('Busy'), 50);";
  const app = await withFaultyWorker(page, site, endless);
  await app.type(TRAP);
  await expect(page.locator("#verdict")).toHaveText("Working…");
  await app.type(chainTable("starknet"));
  await app.shows("5.518×");
});

for (const width of [1280, 390]) {
  test(`the search's first chart does not push the tabs away, ${width} pixels wide`, async ({ app, context }) => {
    await app.example("ethereum-eip8011");
    const [link, page] = [await app.copy(), await context.newPage()];
    await page.setViewportSize({ width, height: 850 });
    // Holds the search back until the test lets it go.
    await page.addInitScript(() => {
      const post = Worker.prototype.postMessage;
      const released = new Promise((release) => (window.release = release));
      Worker.prototype.postMessage = function (message) {
        if (message.request?.Search) released.then(() => post.call(this, message));
        else post.call(this, message);
      };
    });
    const reader = await new App(page, app.url).open(link);
    const tabsTop = async () => (await page.getByRole("tablist").boundingBox()).y;
    await expect(reader.bars).toHaveCount(0);
    const before = await tabsTop();
    await page.evaluate(() => window.release());
    await reader.settled();
    await expect(reader.bars).toHaveCount(5);
    // The sentence's length is not known beforehand, so three lines of text are allowed.
    expect(Math.abs((await tabsTop()) - before)).toBeLessThan(70);
  });
}

test("a long result table sorts, filters and draws only some rows", async ({ app, page }) => {
  await app.paste(denseTable(2000, 3));
  await expect(page.locator("#summary")).toHaveText("Read 2,000 operations and 3 resources.");
  await app.oneGasNumber();
  await expect(app.rows("Gas table")).toHaveCount(30);
  await page.getByRole("group", { name: "Gas table" }).evaluate((frame) => {
    frame.scrollIntoView();
    frame.scrollTop = frame.scrollHeight;
  });
  await expect(app.rows("Gas table").last()).toContainText("op2000");
  await expect(app.rows("Gas table").last()).toBeInViewport();
  await app.table("Gas table").getByRole("button", { name: "Gas", exact: true }).click();
  await expect(app.rows("Gas table").first().locator("td").last()).toContainText("0.000999");
  await page.getByLabel("Filter: Gas table").fill("op1234");
  await expect(app.rows("Gas table")).toHaveText([/^op1234/]);
});
