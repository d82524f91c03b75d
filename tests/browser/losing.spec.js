// Ways in which a paste, an edit or a dropped file could lose a user's work, or their place.
import { TABLE_1, expect, test } from "./site.js";

async function withTable1(app) {
  await app.paste(TABLE_1);
  await app.shows("1.375×");
}

test("a paste goes where the cursor is", async ({ app, page }) => {
  await withTable1(app);
  const cases = [
    ["Header of column 4", "net\n1\n2\n3\n4", "operation,r1,r2,net\nOp1,2,1,1\nOp2,6,2,2\nOp3,9,1,3\nOp4,10,1,4\ncapacity,15,3,\n"],
    ["Name of row 3", "pay\nswap 2\nmint\nburn", "operation,r1,r2\npay,2,1\nswap 2,6,2\nmint,9,1\nburn,10,1\ncapacity,15,3\n"],
    ["Op1, r1", "2 ms\t1 KB\n".repeat(4), TABLE_1.replace(/(Op\d),.*/g, "$1,2 ms,1 KB")],
    ["Name of row 7", "a,1,2\nb,3,4\ncapacity,8,9", TABLE_1.replace("capacity,15,3", "a,1,2\nb,3,4\ncapacity,8,9")],
  ];
  for (const [cell, text, expected] of cases) {
    await app.paste(text, app.cell(cell));
    await expect(app.text).toHaveValue(expected);
    await app.button("Undo").click();
    await expect(app.text).toHaveValue(TABLE_1);
  }

  await app.paste("hello world", app.button("Add row"));
  await expect(page.locator(".toast")).toContainText("nothing has changed");
  await app.button("Text").click();
  await page.evaluate(() => navigator.clipboard.writeText("a,1,2\nb,3,4\ncapacity,8,9"));
  for (const key of ["ControlOrMeta+End", "ControlOrMeta+v"]) await app.text.press(key);
  await expect(app.text).toHaveValue(`${TABLE_1}a,1,2\nb,3,4\ncapacity,8,9`);
});

test("a new column asks for its values", async ({ app, page }) => {
  await withTable1(app);
  await app.tab("Traffic");
  await app.settled();
  await app.button("Add a frequency column").click();
  await expect(app.cell("Op1, frequency")).toBeFocused();
  await expect(app.cell("Op1, frequency")).toHaveAttribute("placeholder", "needed");
  await expect(page.locator(".editor .problems")).toContainText("has no values yet");
  await expect(app.sentence).toContainText("traffic will decide");
  await app.button("Add column").click();
  await expect(app.cell("Capacity, r4")).toHaveValue("");
  await expect(page.locator(".answer")).toContainText("This resource has no capacity");
  await expect(page.getByRole("button", { name: "Save: How much" })).toBeDisabled();
});

test("the latest edit wins, in the text or in a box", async ({ app, page }) => {
  await app.paste(TABLE_1.replace("15,3\n", "15,"));
  await page.getByLabel("Capacity of r2").fill("30");
  await app.verified();
  await app.button("Text").click();
  for (const key of ["ControlOrMeta+End", "3"]) await app.text.press(key);
  await app.shows("1.375×");

  await app.paste("2,1\n6,2\n9,1\n10,1");
  await page.getByText("Other capacities").click();
  await page.getByLabel("Capacity of r1").fill("15");
  await page.getByLabel("Capacity of r2").fill("3");
  await app.shows("1.375×");
  await app.text.press("ControlOrMeta+Home");
  await app.text.pressSequentially("cpu,disk\n");
  await expect(page.getByLabel("Capacity of disk")).toHaveValue("3");
  await app.shows("1.375×");
});

test("the grid shows a cell too many, and a row named Total reads back", async ({ app }) => {
  await app.paste(TABLE_1.replace("Op2,6,2", "b,6,000,2"));
  await app.button("Close").click();
  await expect(app.cell("b, extra cell 1")).toHaveAttribute("aria-invalid", "true");
  await app.cell("b, r2").fill("2");
  await app.cell("b, extra cell 1").fill("");
  await expect(app.cell("b, r2")).toBeFocused();
  await app.cell("Name of row 6").fill("Total");
  await app.shows("1.375×");
  const csv = await app.download("Download table as CSV");
  await app.example("Starknet");
  await app.drop("table.csv", csv);
  await app.shows("1.375×");
});

test("a removal takes one thing, and offers Undo", async ({ app, page }) => {
  await withTable1(app);
  await app.cell("Op1, r1").click();
  const place = await app.button("Remove row").boundingBox();
  await app.button("Remove row").dblclick();
  await expect(app.text).toHaveValue(TABLE_1.replace("Op1,2,1\n", ""));
  expect(await app.button("Remove row").boundingBox()).toEqual(place);
  await app.button("Undo the removal").click();
  await expect(app.text).toHaveValue(TABLE_1);

  const definitions = "#define: x = a <= 10\n#define: y = b <= 10\n";
  const rows = "operation,a,b,c\np,1,0,1\nq,0,1,1\n";
  await app.paste(`${definitions}#rule: A: a + b <= 10\n#rule: B: a + c <= 10\n${rows}`);
  await app.settled();
  await app.button("Remove: Rule A").dblclick();
  await expect(app.text).toHaveValue(`${definitions}#rule: B: a + c <= 10\n${rows}`);
  await app.button("Remove: Rule B").press("Enter");
  await expect(app.text).toHaveValue(definitions + rows);
  await expect(page.locator(".editor .problems")).toContainText("no formula uses it");
  await app.shows("2.000×");
  await expect(page.locator(".views :focus")).toHaveCount(1);
});

/** A log that is too long for a table. Its `spare` column is in no capacity. */
function longLog(cpu) {
  const block = (_, at) => `${at},1,${1 + (at % 2)},7\n${at},${cpu},0,${at % 5}\n`;
  return Buffer.from(`block,cpu,disk,spare\n${Array.from({ length: 55_000 }, block).join("")}`);
}

async function openLongLog(app, cpu) {
  await app.page.getByLabel("Open file").setInputFiles({ name: "log.csv", mimeType: "text/csv", buffer: longLog(cpu) });
  await expect(app.page.getByLabel("Capacity of cpu")).toHaveValue("");
  await app.page.getByLabel("Capacity of cpu").fill("10");
  await app.page.getByLabel("Capacity of disk").fill("2");
  await app.page.getByRole("checkbox", { name: "spare" }).uncheck();
  await expect(app.page.locator("#confidence")).toContainText("110,000 transactions");
  await app.settled();
  await app.button("Done").click();
}

const trafficLoss = async (app) => (await app.figures.innerText()).match(/traffic: [\d.]+/)[0];

test("a dropped log stays the log that was dropped", async ({ app, page }) => {
  await openLongLog(app, 3);
  const first = await trafficLoss(app);
  await openLongLog(app, 9);
  expect(await trafficLoss(app)).not.toBe(first);
  await page.goBack();
  await expect(app.figures).toContainText(first);
  await app.settled();
  await app.button("Add a rule").click();
  await page.keyboard.type("Mine: cpu <= 10");
  await expect(app.bars.filter({ hasText: "Mine" })).toBeVisible();
  await app.settled();
  expect(await trafficLoss(app)).toBe(first);

  // Only what counts for the whole log can be edited.
  await expect(app.cell("Header of column 2")).not.toBeEditable();
  await expect(page.getByRole("grid").getByLabel(/^\d+, cpu/).first()).not.toBeEditable();
  await app.cell("Name of row 3").focus();
  for (const control of [app.button("Remove row"), app.button("Add column"), page.getByLabel("switched on")]) await expect(control).toBeDisabled();
  await app.cell("Capacity, cpu").fill("5");

  await page.reload();
  await expect(app.sentence).toContainText("sample");
  await page.getByLabel("Open the whole log").setInputFiles({ name: "renamed.csv", mimeType: "text/csv", buffer: longLog(3) });
  await expect(page.locator("#confidence")).toContainText("110,000 transactions");
  await app.button("Check the columns").click();
  await expect(page.getByLabel("Capacity of cpu")).toHaveValue("5");
  await page.getByLabel("Capacity of spare").fill("9");
  await expect(page.locator("#summary")).toContainText("3 resources");
  await expect(app.bars.filter({ hasText: "Mine" })).toBeVisible();
});

test("the keyboard and the eye keep their place", async ({ app, page }) => {
  await app.example("Starknet");
  await app.tab("What if");
  await app.settled();
  await app.unfold("Without a resource");
  const box = app.view.getByRole("checkbox", { name: "n_events" });
  // At the page's very end, there would be no room to scroll.
  await box.evaluate((input) => {
    scrollBy(0, input.getBoundingClientRect().bottom + 100 - innerHeight);
    input.addEventListener("click", () => (input.dataset.y = input.getBoundingClientRect().y));
  });
  await box.uncheck();
  const y = Number(await box.getAttribute("data-y"));
  await expect(page.locator("#edits")).toBeVisible();
  await app.settled();
  expect(Math.abs((await box.boundingBox()).y - y)).toBeLessThan(2);

  await page.locator("#design .group button").first().click();
  await app.button("Clear").press("Enter");
  await expect(page.locator(".answer :focus")).toHaveCount(1);

  await page.getByRole("button", { name: "Save: How much fits in the worst case" }).press("Enter");
  for (let item = 0; item < 4; item++) await page.keyboard.press("Tab");
  await expect(page.locator(".items")).toHaveCount(0);

  await app.tab("Design");
  await app.settled();
  await app.button("Add a rule").click();
  await page.keyboard.type("R: n_");
  const names = page.getByRole("group", { name: "Names to insert" }).getByRole("button");
  await expect(names.first()).toContainText("n_");
  await expect(async () => {
    const name = await names.first().boundingBox();
    expect(name.y + name.height).toBeLessThan((await app.button("Add a rule").boundingBox()).y);
  }).toPass();
  await page.keyboard.press("Escape");
  await expect(names).toHaveCount(0);
});

test("an error about the limit stands under its box, and its advice works", async ({ app }) => {
  await app.oneGasNumber();
  await app.view.getByLabel("Block gas limit").fill("-5");
  await expect(app.view.locator(".controls:has(input) + .warning")).toContainText("Give a whole number above zero, such as 21000 or 30M.");
  await app.view.getByLabel("Block gas limit").fill("30M");
  await expect(app.view).toContainText("At a block gas limit of 30,000,000");
});

test("what goes with an edit is told, and a saved page opens as its table", async ({ app, page }) => {
  await app.paste("block,tx,cpu,disk\n1,a,3,4\n1,b,5,1\n2,c,2,2\ncapacity,,40,50\n");
  await app.verified();
  await app.cell("Name of row 3").fill("3");
  await expect(page.getByText("Undo brings the others back")).toBeVisible();
  await app.type("operation,cpu,disk\nx,1,2\ny,2,1\ncapacity,4,4\n");
  await expect(page.getByText("Removed several lines of the text")).toBeVisible();
  await app.verified();

  await app.button("Share").click();
  const [saved] = await Promise.all([page.waitForEvent("download"), app.button("Save as one file").click()]);
  await page.locator("#table-text").fill("operation,a\nz,1\ncapacity,4\n");
  await page.getByLabel("Open file").setInputFiles(await saved.path());
  await expect(page.locator("#summary")).toContainText("2 operations");
});

test("leaving with the keyboard in a menu is no fault", async ({ app, page }) => {
  await app.example("Starknet");
  await app.button("Share").focus();
  await page.goBack();
  await app.example("Starknet");
  await expect(app.bars.first()).toBeVisible();
});
