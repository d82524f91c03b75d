// A table of benchmarks with a row for each operation and client, and one with columns to spare.
import { expect, test, violations } from "./site.js";

const LONG = "test,client,opcode,runs,time_ms\nt1,a,ADD,5,3\nt1,b,ADD,6,9\nt2,a,MUL,5,60\nt2,b,MUL,6,25\nt3,a,MUL,5,61\nt3,b,MUL,6,2\n";

async function bring(page, site, text) {
  await page.goto(`${site.url}#chains`);
  await page.getByLabel("Your matrix, table or log").fill(text);
  await page.getByRole("button", { name: "Work it out" }).click();
}

test("a long table asks one question, and one capacity serves all clients", async ({ page, site, app }) => {
  await bring(page, site, LONG);
  for (const [label, column] of [["The operation", "opcode"], ["The resource", "client"], ["The amount", "time_ms"]]) {
    await expect(page.getByLabel(label)).toHaveValue(column);
  }
  await page.getByLabel("Capacity of each").pressSequentially("100");
  await expect(page.locator(".check")).toContainText("the largest was taken, for 2 pairs");
  await expect(page.locator("#summary")).toContainText("2 operations and 2 resources");
  expect(await violations(page)).toEqual([]);
  await page.getByLabel("The operation").selectOption("test");
  await expect(page.locator("#summary")).toContainText("3 operations and 2 resources");
  await page.getByRole("button", { name: "Done" }).click();
  await app.verified();
});

test("a long table's question has other answers, and is no error", async ({ page, site, app }) => {
  await bring(page, site, LONG);
  await expect(app.button("Each row is an operation")).toBeVisible();
  await expect(page.locator(".check")).not.toContainText(/Error|0 columns/);
  await app.button("The capacities differ").click();
  await page.getByLabel("Capacity of a", { exact: true }).fill("61");
  await page.getByLabel("Capacity of b", { exact: true }).fill("25");
  await app.button("Done").click();
  await app.shows("1.000×");
  await bring(page, site, LONG);
  await app.button("Each row is an operation").click();
  await expect(page.getByLabel("Capacity of time_ms")).toBeVisible();
});

test("one press leaves out the columns that got no capacity", async ({ page, site, app }) => {
  await bring(page, site, "opcode,runs,a,a_err,b\nADD,74,3,0.2,9\nMUL,75,5,0.2,6\nDIV,70,1,0.1,1\n");
  await page.getByLabel("Capacity of a", { exact: true }).fill("50");
  await page.getByLabel("Capacity of b", { exact: true }).fill("50");
  await page.getByRole("button", { name: "Leave out the 2 columns" }).click();
  await app.verified();
  await expect(page.locator("#summary")).toContainText("3 operations and 2 resources");
});

test("a missing pair is told for as long as it is missing, and an edit says what it does to the text", async ({ page, site, app }) => {
  await bring(page, site, `${LONG}t4,a,DIV,5,7\n`);
  await page.getByLabel("Capacity of each").fill("100");
  await app.button("Done").click();
  await app.settled();
  await app.cell("ADD, a").fill("4");
  await expect(page.getByText("The text now has only what the grid shows")).toBeVisible();
  await app.settled();
  await expect(page.locator("body")).toContainText('1 pair: "DIV" on "b"');
  await app.cell("DIV, b").fill("8");
  await expect(page.locator("body")).not.toContainText("counts as zero");
});

test("a missing pair's notice outlives a reload, its remedy works, and Undo brings the measurements back", async ({ page, site, app }) => {
  const pasted = `${LONG}t4,a,DIV,5,7\n`;
  await bring(page, site, pasted);
  await page.getByLabel("Capacity of each").fill("100");
  await app.button("Done").click();
  await app.settled();
  await app.cell("ADD, a").fill("4");
  await app.settled();
  const link = await app.copy();
  await page.reload();
  await app.settled();
  await app.button('Leave "DIV" out').click();
  await expect(page.locator("#summary")).toContainText("2 operations and 2 resources");
  await expect(page.locator("body")).not.toContainText("counts as zero");
  await app.button("Undo").click();
  await expect(page.locator("#summary")).toContainText("3 operations and 2 resources");
  await app.button("Undo").click();
  await app.button("Text").click();
  await expect(app.text).toHaveValue(pasted);
  await page.goto("about:blank");
  await page.goto(link);
  await expect(page.locator("#confidence")).toContainText('1 pair: "DIV" on "b"');
});
