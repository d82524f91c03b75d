import { readFileSync } from "node:fs";
import { App, TABLE_1, chainTable, denseTable, expect, test } from "./site.js";

test("a spreadsheet's cells paste anywhere, and an open decimal mark can be switched", async ({ app, page }) => {
  await app.paste("My chain\t\t\r\nKind\tcpu\tdisk\r\nadd\t1,500\t\r\nstore\t3\t3\r\nLimit\t3\t3\r\n");
  await expect(page.locator("#answer-title")).toHaveText("My chain");
  await expect(page.locator(".problems")).toContainText('"1,500" was read as 1500, not 1.5.');
  await app.button("Read commas as decimal marks").click();
  await expect(page.locator(".problems")).toContainText('"1,500" was read as 1.5, not 1500.');
  await expect(app.rows("Gas table").first()).toContainText("1/2 0.5");
});

for (const kind of ["xlsx", "ods"]) {
  test(`a dropped ${kind} workbook offers its sheets`, async ({ app, page }) => {
    await app.example("Starknet");
    await app.drop(`tables.${kind}`, readFileSync(`tests/data/workbooks/two-tables.${kind}`));
    await app.shows("1.375×");
    await page.getByLabel("Sheet").first().selectOption("Blobs");
    await app.shows("2.000×");
  });
}

test("a picked file is decoded, and a bad one changes nothing", async ({ app, page }) => {
  const pick = (name, buffer) => page.getByLabel("Open file").setInputFiles({ name, mimeType: "text/plain", buffer });
  await pick("wide.txt", Buffer.from(`\ufeff${TABLE_1.replace("Op1", "Café").replaceAll(",", "\t")}`, "utf16le"));
  await expect(app.cell("Café, r1")).toHaveValue("2");
  await pick("bad.xlsx", Buffer.from("PK\x03\x04 and no more"));
  await expect(page.locator(".editor")).toContainText("bad.xlsx was not opened. This is not a readable xlsx or ods workbook");
  await expect(app.cell("Café, r1")).toHaveValue("2");
});

test("a bare matrix is kept while the page asks for capacities", async ({ app, page }) => {
  await app.paste("np.array([[1, 0],\n  [0, 1]])");
  await page.getByText("Other capacities").click();
  await page.getByLabel("Capacity of r1").fill("15");
  await page.getByLabel("Capacity of r2").fill("3");
  await app.shows("2.000×");
  await expect(app.text).toHaveValue("np.array([[1, 0],\n  [0, 1]])");
  await app.button("Done").click();
  await app.cell("op1, r2").fill("1");
  await expect(app.text).toHaveValue("operation,r1,r2\nop1,1,1\nop2,0,1\ncapacity,15,3\n");
});

test("the grid edits cells, rows, columns and roles, and undo takes each back", async ({ app, page }) => {
  await app.paste(TABLE_1);
  const texts = [TABLE_1];
  const becomes = async (text) => {
    await expect(app.text).toHaveValue(text);
    texts.push(text);
  };
  await app.cell("Op1, r1").click();
  for (const key of ["ArrowDown", "Enter", "ArrowUp", "ArrowLeft"]) await page.keyboard.press(key);
  await page.keyboard.type("big swap");
  await becomes(TABLE_1.replace("Op2", "big swap"));
  await page.getByLabel("switched on").uncheck();
  await becomes(TABLE_1.replace("Op2", "off: big swap"));
  await expect(page.locator("#summary")).toHaveText("Read 3 operations and 2 resources.");
  await app.button("Remove row").click();
  await becomes(TABLE_1.replace("Op2,6,2\n", ""));
  await app.paste("7\t8\n1\t1\n", app.cell("Op4, r2"));
  await becomes("operation,r1,r2,r3\nOp1,2,1,\nOp3,9,1,\nOp4,10,7,8\nop4,,1,1\ncapacity,15,3,\n");
  await page.getByLabel("Role of the column").selectOption("non-congesting");
  await becomes(texts.at(-1).replace("15,3,", "15,unlimited (was 3),"));
  await app.button("Remove column").click();
  await becomes("operation,r1,r3\nOp1,2,\nOp3,9,\nOp4,10,8\nop4,,1\ncapacity,15,\n");
  await page.getByLabel("Role of the column").selectOption("frequency");
  await becomes(texts.at(-1).replace("r3", "frequency: r3"));
  await app.button("Add row").click();
  await becomes(texts.at(-1).replace("op4", "op5,,\nop4"));
  await expect(app.cell("Name of row 6")).toBeFocused();
  await app.button("Add column").click();
  await expect(app.cell("Header of column 2")).toBeFocused();

  for (const text of texts.reverse()) {
    await page.keyboard.press("ControlOrMeta+z");
    await expect(app.text).toHaveValue(text);
  }
  await app.button("Redo").click();
  await expect(app.text).toHaveValue(texts.at(-2));
});

test("nothing typed is lost to an example, a reload or a closed tab", async ({ app, page, context }) => {
  await app.type("my half-typed, tab");
  await app.example("Starknet");
  await app.button("Grid").click();
  await app.cell("Cairo step, sierra_gas").fill("12345");
  await page.reload();
  await expect(app.cell("Cairo step, sierra_gas")).toHaveValue("12345");
  await app.button("Undo").click();
  await app.shows("5.518×");
  await page.goBack();
  await page.goBack();
  await expect(app.text).toHaveValue("my half-typed, tab");
  await page.goto("about:blank");
  const later = await context.newPage();
  await later.goto(app.url);
  await expect(later.getByLabel("Paste or type a table")).toHaveValue("my half-typed, tab");
  app.faults = app.faults.filter((fault) => fault !== "about:blank");
});

test("a slow reload keeps an edit that the URL took in after the reload began", async ({ app, page }) => {
  await app.settled();
  const link = await app.copy();
  await expect(page).toHaveURL(link);
  const rewritten = page.waitForEvent("framenavigated", (frame) => frame.url() !== link);
  await page.route(app.url, (route) => rewritten.then(() => route.continue()), { times: 1 });
  const loaded = page.waitForEvent("load");
  await app.text.evaluate((box, table) => {
    box.value = table;
    box.dispatchEvent(new Event("input", { bubbles: true }));
    location.reload();
  }, TABLE_1);
  await loaded;
  await app.verified();
  await expect(app.text).toHaveValue(TABLE_1);

  // Once the page has moved on from it, the older URL still opens what it holds when followed as a link.
  await expect(page).not.toHaveURL(link);
  await app.type("half-typed");
  await expect(page.locator("#verdict")).toHaveText("Out of date");
  await page.goto(`${app.url}icon.svg`);
  await app.open(link);
  await expect(app.text).toHaveValue(/^# Four operations/);
});

test("a tab that was only read does not overwrite the work of another", async ({ app, page, context }) => {
  const idle = await new App(await context.newPage(), app.url).open();
  await idle.settled();
  await idle.page.reload();
  await idle.verified();
  await app.type("typed after the other tab opened");
  await page.goto(`${app.url}icon.svg`);
  await idle.todaysRules();
  await idle.page.goto(`${app.url}icon.svg`);
  const later = new App(await context.newPage(), app.url);
  await later.page.goto(app.url);
  await expect(later.text).toHaveValue("typed after the other tab opened");
});

test("the grid draws only visible rows of 10,000, and edits the last", async ({ app, page }) => {
  await app.paste(denseTable(10_000, 32));
  await expect(page.locator("#summary")).toHaveText("Read 10,000 operations and 32 resources.");
  await app.cell("op1, r1").click();
  await page.keyboard.press("ControlOrMeta+End");
  await expect(app.cell("op10000, r32")).toBeFocused();
  await expect(app.cell("op10000, r32")).toBeInViewport();
  expect(await page.getByRole("grid").getByRole("row").count()).toBeLessThan(20);
  await page.keyboard.type("-1");
  await expect(page.locator(".problems")).toContainText('line 10001, row "op10000", column "r32": "-1" is negative.');
});

test("a pasted link opens, and a table over the limit is refused", async ({ app, page }) => {
  await app.paste(chainTable("starknet"));
  const link = await app.copy();
  await app.paste(denseTable(2, 129));
  await expect(page.locator(".problems")).toContainText("There are more than 128 resources, which is the limit.");
  await app.paste(link);
  await app.shows("5.518×");
});
