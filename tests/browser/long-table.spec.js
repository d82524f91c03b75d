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

test("one press leaves out the columns that got no capacity", async ({ page, site, app }) => {
  await bring(page, site, "opcode,runs,a,a_err,b\nADD,74,3,0.2,9\nMUL,75,5,0.2,6\nDIV,70,1,0.1,1\n");
  await page.getByLabel("Capacity of a", { exact: true }).fill("50");
  await page.getByLabel("Capacity of b", { exact: true }).fill("50");
  await page.getByRole("button", { name: "Leave out the 2 columns" }).click();
  await app.verified();
  await expect(page.locator("#summary")).toContainText("3 operations and 2 resources");
});
