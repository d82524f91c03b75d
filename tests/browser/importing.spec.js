import { readFileSync } from "node:fs";
import { TABLE_1, expect, test, violations } from "./site.js";

const PROPOSAL = readFileSync("tests/data/proposal.md", "utf8");

test("a Markdown proposal comes to an answer without an edit of its text", async ({ app, page, stranger }) => {
  await app.paste(PROPOSAL);
  const check = page.getByRole("region", { name: "Check the table" });
  await expect(check.getByLabel("Role of Rank")).toHaveValue("ignored");
  await expect(check.getByLabel("Role of Operation")).toHaveValue("names");
  await expect(check.getByRole("combobox", { name: "Table" }).locator("option")).toHaveCount(2);
  await expect(check).toContainText("Another table was left out");
  await expect(app.figures).toBeHidden();
  expect(await violations(page)).toEqual([]);

  await check.getByLabel("Capacity of Time").fill("1.5 ms");
  const unfinished = await stranger(await app.copy());
  await expect(unfinished.text).toHaveValue(PROPOSAL);
  await expect(unfinished.page.getByLabel("Capacity of Time")).toHaveValue("1.5 ms");

  await check.getByLabel("Capacity of State written").fill("3 KiB");
  await app.shows("1.375×");
  await expect(app.text).toHaveValue(PROPOSAL);

  const reader = await stranger(await app.copy());
  await reader.shows("1.375×");
  await expect(reader.text).toHaveValue(/\noperation,ignored: Rank,Time \(us\),State written \(B\),.*\ntransfer,1,200,1024,/);
  const fetched = await reader.page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name).join());
  expect([fetched.includes("engine"), fetched.includes("importer")]).toEqual([true, false]);
});

test("a click changes how a table is read, and undo takes it back", async ({ app, page }) => {
  await app.paste("what\tpay\tswap\ncpu\t1\t0\ndisk\t0\t1\ncalls\t9\t1");
  await page.getByLabel("Each row is").selectOption("A resource");
  await expect(page.getByLabel("Role of calls")).toHaveValue("frequency");
  await page.getByLabel("Capacity of cpu").fill("1");
  await page.getByLabel("Capacity of disk").fill("1");
  await app.shows("2.000×");
  await app.button("Count it as a resource").click();
  await expect(page.getByLabel("Capacity of calls")).toHaveAttribute("placeholder", "needed");
  await app.button("Undo").click();
  await app.shows("2.000×");
});

test("counts that found no operation are in the headline until they are matched", async ({ app, page }) => {
  await app.paste(TABLE_1.replace("Op1", "STORE new").replace("Op2", "STORE old"));
  await app.tab("Traffic");
  await app.paste("day,method,count\n2025-01-01,STORE,40\n2025-01-01,Op3,35\n2025-01-01,Op3,25", page.getByLabel("Traffic counts"));
  await expect(page.locator(".answer")).toContainText("40% of the traffic's counts");
  await app.button("Spread over 2 operations named STORE…").click();
  await expect(page.locator(".answer")).not.toContainText("40% of the traffic's counts");
  await app.verified();
  await app.unfold("From frequencies");
  await expect(app.view.getByRole("row", { name: /STORE old/ }).first()).toContainText("20");
});
