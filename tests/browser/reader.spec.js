import { PHONE, TABLE_1, expect, test } from "./site.js";

test("an opened result is checked, and a false claim is named", async ({ app, page }) => {
  const result = JSON.parse(await app.download("Download result as JSON"));
  const open = (json) => app.drop("result.json", Buffer.from(JSON.stringify(json)));
  await open({ ...result, alpha: "5/4" });
  await expect(page.locator("#result-check")).toContainText("The claim alpha does not hold");
  await expect(page.locator("#verdict")).toHaveText("The result does not hold");
  await open({ format: 1, alpha: "5/4", scenario: result.scenario });
  await expect(page.locator("#verdict")).toHaveText("Result not checked");
  await open(result);
  await expect(page.locator("#result-check")).toHaveText("Every claim in the opened result holds. The figures under checks.demand are estimates, which nothing checks.");
  await app.verified();
  await app.cell("Op1, r1").fill("3");
  await expect(page.locator("#result-check")).toHaveCount(0);
});

test("a shipped example's sources are links, and a stranger's stay text", async ({ app, page }) => {
  await app.example("Starknet");
  await expect(page.locator("#notes a")).toHaveAttribute("href", "https://github.com/starkware-libs/sequencer/tree/60161ba754");
  await app.paste(`# Mine\n# Source: https://evil.example/x\n${TABLE_1}`);
  await expect(page.locator("#notes")).toContainText("evil.example");
  await expect(page.locator("#notes a")).toHaveCount(0);
});

test("a bottleneck with a limit of its own can be left out in one tap", async ({ app }) => {
  await app.paste("operation,cpu,state,blobs,frequency,current gas\nx,1,0,0,1,1\ny,0,1,0,1,1\nz,0,0,1,9,0\nenforced,no,no,yes,,\ncapacity,10,10,10,,10");
  await expect(app.sentence).toContainText("Today's two limits are enough");
  await app.button('See the answer without "blobs"').click();
  await expect(app.sentence).toContainText("A second fee dimension would fit 2.0× as much");
});

test("a table that is too thin gets no verdict", async ({ app }) => {
  await app.paste("operation,cpu,disk\ntransfer,2,1\ncapacity,9,9");
  await expect(app.sentence).toContainText("This table is too thin for a verdict.");
  await app.settled();
  await expect(app.bars).toHaveCount(0);
});

test("an edited example says so, in the page, the post and the picture, until the edit is undone", async ({ app, page, stranger }) => {
  await app.example("Starknet");
  await app.cell("Capacity, n_txs").fill("5");
  const change = /the capacity of "n\\?_txs" from 500 to 5\./;
  await expect(page.locator("#edits")).toHaveText(change);
  await app.settled();
  const link = await app.copy();
  expect(link.length).toBeLessThan(300);
  const phone = await stranger(link, PHONE);
  await expect(phone.page.locator("#origin")).toHaveText("Edited example");
  await expect(phone.page.locator("#edits")).toHaveText(change);
  await expect(phone.page.locator("#edits")).toBeInViewport();
  expect(await app.copy("Copy forum post")).toMatch(change);
  expect(String(await app.download("SVG, with", "Save: How much"))).toContain("Starknet · Edited example");
  await app.button("Undo").click();
  await expect(page.locator("#origin")).toHaveText("Example");
  await app.paste(TABLE_1);
  await expect(page.locator("#origin")).toHaveText("Data not checked");
});

test("a bar shows its design, and a resource moves by tap, key and drag", async ({ app, page, stranger }) => {
  await app.example("ethereum-eip8011");
  await app.bars.nth(3).click();
  await expect(page.locator("#standing")).toHaveText("Best of all three-way splits, proven.");
  await expect(page.locator("#design .group:visible")).toHaveCount(3);
  await app.bars.nth(1).click();
  await expect(page.locator("#design .group:visible")).toHaveCount(1);

  const own = page.getByRole("group", { name: "The design" });
  await page.locator("#design").getByRole("button", { name: "State" }).click();
  await expect(app.bars).toContainText([/Today's rules\s*30%/, /2 dimensions\s*59%/, /Your split in 2\s*40%/]);
  await expect(app.view).toContainText("Your split loses 2.511× on this traffic with 2 dimensions, against 1.697×");
  await own.getByRole("button", { name: "Access" }).focus();
  await page.keyboard.press("ArrowLeft");
  await expect(own.getByRole("button", { name: "Access" })).toBeFocused();
  const reader = await stranger(await app.copy());
  await expect(reader.view).toContainText("Your split loses 1.706× on this traffic with 3 dimensions, against 1.177×");

  await own.getByRole("button", { name: "Access" }).dragTo(own.getByRole("group", { name: "Group 2" }));
  await expect(own.locator(".group:visible")).toHaveText([/^Compute/, "StateAccess"]);
  // The split keeps its bar while another is selected.
  await app.bars.filter({ hasText: "2 dimensions" }).click();
  await expect(page.locator("#standing")).toHaveText("Best of all two-way splits, proven.");
  await expect(app.view.getByRole("heading").first()).toHaveText("2 dimensions");
  await app.bars.filter({ hasText: "Your split" }).click();
  await expect(own.locator(".group:visible")).toHaveText([/^Compute/, "StateAccess"]);
  await app.button("Clear").click();
  await expect(app.bars).toHaveCount(5);
});

test("a mark has a tooltip, and opens what it stands for", async ({ app, page }) => {
  await app.example("ethereum-opcodes-prague");
  await app.button("Hide").click();
  await app.todaysRules();
  await app.unfold("Under- and overpriced");
  const dot = app.chart("Current price against").locator("circle").nth(1);
  await dot.hover({ force: true });
  await expect(page.getByRole("tooltip")).toContainText("× its safe price");
  const [name] = (await page.getByRole("tooltip").textContent()).split(/: [\d.]+×/);
  await dot.click({ force: true });
  await expect(page.locator(".grid input:focus")).toHaveValue(name);
});
