import { TABLE_1, caseTable, denseTable, expect, test } from "./site.js";

/** From a release that pinned baselines: the paper's first table, with 30 for its capacity of 15. */
const WITH_BASELINE = "v2-tVk7DsAgCL3QWz2pZegoPYEz0T3TbG1NG7C6jRwcHFhQQYeIEBeE8X5yYGz2n1z1KVyz0jez21Gz0ydz2cqRVsGz2gnI7PbwSOXDlyImspbTxylYZ97Xr5QjaAjS8CWfQxAj9BWvBxpgE46d03aef";

test("traffic: mixes, their blend and a range", async ({ app, page }) => {
  await app.tab("Traffic");
  await expect(app.view).toContainText('The loss on this traffic is 1.259× (34/27). When the gas meter reads full, the bottleneck, "r1"');
  await app.unfold("From frequencies");
  await expect(app.rows("From frequencies to a strategy").first()).toHaveText(/Op1\s*25%\s*1\/3 0.3333\s*1\/12 0.08333\s*5\/34 14.7%/);
  await app.type(caseTable("several-mixes"));
  await expect(app.rows("Loss on each mix")).toHaveText([/quiet\s*64\/55/, /mint\s*93\/86/]);
  await expect(page.locator("#confidence")).toContainText("3472/2585");
  await expect(app.view).toContainText("1.326× (557/420)");
  await app.unfold("Worst mix in the range");
  await expect(app.table("Worst mix in the range")).toBeVisible();
  await app.view.getByRole("combobox", { name: "Mix" }).selectOption("mint");
  await expect(app.chart('on the mix "mint"')).toBeVisible();
  await page.getByLabel("Let each share vary").pressSequentially("0%");
  await expect(app.view).toContainText("on the worst traffic in the range is 1.081× (93/86)");
  await expect(page.getByLabel("Let each share vary")).toBeFocused();
});

test("traffic: a year of days is joined by name, charted and shared", async ({ app, page, stranger }) => {
  await app.paste(TABLE_1);
  await app.tab("Traffic");
  const days = Array.from({ length: 365 }, (_, day) => day + 1);
  const counts = [["name", ...days.map((day) => `day ${day}`)], ["Op1", ...days], ["Op4", ...days.map(() => 60)], ["mystery", ...days]];
  await app.paste(counts.map((row) => row.join("\t")).join("\n"), page.getByLabel("Traffic counts"));
  await expect(app.view).toContainText('Left out, for matching no operation: "mystery".');
  for (const reader of [app, await stranger(await app.copy())]) {
    await expect(reader.view).toContainText('1.38× in "day 100"');
    await expect(reader.chart("over time")).toBeVisible();
  }
});

test("traffic: a range on Polkadot's 816 rows", async ({ app }) => {
  await app.example("Polkadot Asset Hub");
  await app.tab("Traffic");
  await app.addFrequencies(816);
  await app.button("Try ±20%").click();
  await expect(app.figures).toContainText("Worst mix in the range");
  await app.unfold("Worst mix in the range");
  await expect(app.rows("Worst mix in the range")).toHaveCount(30);
});

test("audit: unsafe, unbounded, safe, and missing prices", async ({ app }) => {
  await app.todaysRules();
  await app.button("Add a current gas column").click();
  await app.paste("1\n2\n3\n4\n", app.page.locator(".grid input:focus"));
  await expect(app.view).toContainText("The table gives no block limit");
  await app.type(caseTable("underpriced"));
  await expect(app.view).toContainText('can use 1.667× the capacity of "r2". The largest safe block limit is 180.');
  await app.unfold("The block that overruns most", "Under- and overpriced", "The most underpriced");
  await expect(app.rows("The block that overruns most")).toHaveText([/Op2\s*5\/2/]);
  await expect(app.rows("Loss of the current prices")).toHaveText([/115\/42.*11\/8/]);
  await expect(app.rows("The most underpriced operations, then the most overpriced")).toHaveText([/^Op2/, /^Op3/, /^Op1/, /^Op4/]);
  await expect(app.chart("Current price against")).toBeVisible();
  await app.type(caseTable("free-operation"));
  await expect(app.view).toContainText('Not safe at any limit: "Op1" is free');
  await app.example("ethereum-opcodes-prague");
  await app.todaysRules();
  await expect(app.view).toContainText("Safe: no block that these prices admit overruns a resource.");
});

test("gas table: a limit or an anchor sets the scale, and the export audits as safe", async ({ app, page }) => {
  await app.paste(caseTable("underpriced"));
  await app.oneGasNumber();
  await expect(app.rows("Gas table").nth(1)).toHaveText(/Op2\s*200\s*120\s*\+66.7%\s*r2/);
  await page.getByLabel("Block gas limit").fill("ten");
  await expect(app.view).toContainText('The gas limit: "ten" is not a number.');
  await page.getByLabel("Block gas limit").fill("10");
  await expect(app.rows("Gas table").locator("td:nth-child(2)")).toHaveText(["4", "7", "6", "7"]);
  await page.getByLabel("Or anchor on an operation").fill("Op1");
  await page.getByLabel("The anchor's cost").fill("21,000");
  await expect(app.view).toContainText("At a block gas limit of 63,000, set by the anchor");
  await app.paste(String(await app.download("Bare CSV", "Save table: Gas table")));
  await app.todaysRules();
  await expect(app.view).toContainText("Safe: no block");
});

test("what if: capacities, dropped resources, and one click to non-congesting", async ({ app, page }) => {
  await app.tab("What if");
  await app.view.getByRole("combobox", { name: "Across" }).selectOption("r1");
  await expect(app.chart('How much fits as the capacity of "r1" varies')).toBeVisible();
  await app.unfold("Without a resource", "α with another capacity", "Loss at each capacity");
  await expect(app.rows("Loss at each capacity").nth(6)).toHaveText(/1×\s*15\s*11\/8/);
  await expect(app.rows("Loss with each resource dropped")).toHaveText([/r1\s*1.000×/, /r2\s*1.000×/]);
  await app.view.getByLabel("r2", { exact: true }).click();
  await expect(page.locator("#sentence")).toContainText("too thin");
  await app.tab("Design");
  await expect(app.table("Gas table")).toContainText("r2 (non-congesting)");
  await app.tab("What if");
  await app.view.getByLabel("r2", { exact: true }).click();
  await app.shows("1.375×");
});

test("what if: the checks of the headline's gains", async ({ app }) => {
  await app.example("ethereum-transactions-one-clock");
  await app.tab("What if");
  await app.unfold("With a capacity halved", "In other periods");
  await expect(app.rows("Gains with each capacity changed")).toContainText([/execution\s*0\.86\d×\s*2\.57\d×/, /state.*1\.298×\s*1\.047×/]);
  await expect(app.view).toContainText("is over 5% in 3 of the 10 periods.");
  await expect(app.chart("The gain by period")).toBeVisible();
  await expect(app.view).toContainText('The verdict flips if the capacity of "state" moves');
  await app.view.getByRole("combobox", { name: "Across" }).selectOption("bloom topics");
  await expect(app.view).toContainText(/"bloom topics" varies.*At each value tried/s);
});

test("dimensions: Ethereum's 2025 traffic", async ({ app }) => {
  await app.example("ethereum-eip8011");
  await app.unfold("Other designs");
  await expect(app.rows("Loss by number of dimensions")).toContainText(["3.388×", "1.697×", "1.177×", "1.000×"]);
  await app.bars.filter({ hasText: "3 dimensions" }).click();
  await expect(app.view).toContainText("a loss of 1.177× on this traffic, and is proven safe for these operations. It is proven optimal");
  // Designs may be judged on the worst case, and the answer stays on the traffic.
  await app.view.getByRole("combobox", { name: "Best for" }).selectOption("worst");
  await expect(app.view).toContainText("a loss of 3.000× in the worst case");
  await expect(app.page.locator('.bars [aria-pressed="true"]')).toContainText("Split in 3, best in the worst case");
  await expect(app.bars.nth(2)).toContainText("59%");
  await expect(app.sentence).toContainText("would fit 2.0× as much of this traffic");
});

test("dimensions: blends with their matrix, exported and audited", async ({ app, page }) => {
  await app.paste(caseTable("implied-resource"));
  await app.tab("Design");
  await expect(app.view).toContainText("A factorization does better here: it loses 1.000×, against 1.500× (3/2)");
  await app.unfold("Other designs", "Its worst blocks");
  await app.button("Show the factorization").click();
  await expect(app.rows("The dimensions")).toHaveText([/1 × r[12]$/, /1 × r[12]$/]);
  await expect(app.rows("The matrix F").last()).toHaveText(/r3\s*1\/2 0.5\s*1\/2 0.5\s*1/);
  await app.paste(String(await app.download("Bare CSV", "Save table: Gas table")));
  await app.todaysRules();
  await expect(app.view).toContainText("Safe: no block");
  await app.example("Starknet");
  await app.bars.filter({ hasText: "2 dimensions" }).click();
  await app.button("Show the factorization").click();
  await expect(app.view).toContainText(/than a split is needed: no design of any kind with 2 dimensions fits over 0\.\d+% more.*loses between 3\.111\d× and 3\.1120×/s);
  await page.getByLabel("Best for").selectOption("group");
  await expect(app.view).toContainText("a group loss of 3.166×");
});

test("dimensions: a long search stops, keeps its best, and editing goes on", async ({ app, page }) => {
  await app.paste(denseTable(300, 64));
  await app.tab("Design");
  await expect(app.view).toContainText("can lose less than");
  await expect(page.getByRole("progressbar")).toBeVisible();
  await app.button("Stop").click();
  await expect(page.locator("#search-status")).toHaveText("Search stopped.");
  await expect(page.locator("#standing")).toContainText("The best found so far");
  await app.button("Search longer").click();
  await expect(app.button("Stop")).toBeVisible();
  await app.cell("op1, r1").fill("-");
  await app.verified();
  await app.paste(TABLE_1);
  await app.shows("1.375×");
  await expect(app.bars).toHaveText([/73%/, /100%/]);
});

test("dimensions: the bounds on any design close in, and stay when the search is stopped", async ({ app, page }) => {
  await app.tab("Design");
  // Polling could miss a gap that shows only for a moment.
  const shown = await app.view.evaluateHandle(() => {
    const gaps = [];
    const note = () => gaps.push(Number(document.querySelector('[role="tabpanel"]')?.textContent.match(/a gap of at most ([\d.]+)%/)?.[1]));
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true, characterData: true });
    return gaps;
  });
  const gaps = async () => [...new Set(await shown.jsonValue())].filter(Number.isFinite);
  await app.paste(denseTable(200, 8));
  await expect.poll(async () => Math.min(...(await gaps()))).toBeLessThanOrEqual(0.2);
  await app.settled();
  const closing = await gaps();
  expect(closing.length).toBeGreaterThan(2);
  expect(closing).toEqual(closing.toSorted((a, b) => b - a));
  await app.unfold("Other designs");
  await app.view.getByRole("button", { name: "Search longer" }).click();
  await expect(app.button("Stop")).toBeFocused();
  await expect(app.button("Stop")).toBeInViewport();
  await app.button("Stop").click();
  await expect(page.locator("#search-status")).toHaveText("Search stopped.");
  await app.verified();
  expect(Number((await app.view.innerText()).match(/a gap of at most ([\d.]+)%/)[1])).toBeLessThanOrEqual(0.2);
});

test("an edited table is compared with the one that was opened", async ({ app }) => {
  await app.paste(TABLE_1);
  await app.settled();
  await app.tab("What if");
  await expect(app.view).not.toContainText("Since the table was opened");
  await app.cell("Capacity, r1").fill("30");
  await app.shows("1.000×");
  await app.settled();
  await expect(app.rows("Changes to the input")).toHaveText([/capacity\s*r1\s*15\s*30/]);
  await expect(app.rows("Results compared").first()).toHaveText(/11\/8 1.375×\s*1.000×\s*−27.3%/);
  await app.button("Undo").click();
  await expect(app.view).not.toContainText("Since the table was opened");
});

test("a link with a baseline shows it", async ({ site, stranger }) => {
  const reader = await stranger(`${site.url}#${WITH_BASELINE}`);
  await reader.tab("What if");
  await expect(reader.rows("Changes to the input")).toHaveText([/capacity\s*r1\s*15\s*30/]);
  await reader.button("Remove the baseline").click();
  await expect(reader.table("Changes to the input")).toHaveCount(0);
});

test("the Design tab is about the selected bar, and has one gas table", async ({ app }) => {
  await app.example("ethereum-opcodes-prague");
  await app.settled();
  await app.unfoldAll();
  await expect(app.view.getByRole("table", { name: /^Gas/ })).toHaveCount(1);
  await expect(app.table("Gas table").getByRole("columnheader").nth(1)).toContainText("Compute");
  await app.bars.first().click();
  await expect(app.bars.first()).toHaveAttribute("aria-pressed", "true");
  await expect(app.view.getByRole("heading").first()).toHaveText("Today's rules");
  await expect(app.view.getByRole("heading").nth(1)).toHaveText("Are the current prices safe?");
  await app.bars.nth(1).click();
  await expect(app.table("Gas table")).toContainText("Binding resource");

  await app.example("Starknet");
  await app.settled();
  await expect(app.view.getByRole("heading").first()).toHaveText("Today's rules");
  await app.example("ethereum-rules");
  await app.bars.filter({ hasText: "EIP-8037" }).click();
  await expect(app.table("EIP-8037: who pays more than today")).toBeVisible();
  await app.bars.filter({ hasText: "2 dimensions" }).click();
  await app.unfold("Each type's share");
  await expect(app.table("Each type's share of the bill")).toBeVisible();
  await expect(app.table("Gas table")).toHaveCount(0);
});

test("a released link lands on the place that has its view", async ({ app, page }) => {
  const table = caseTable("underpriced");
  for (const [view, tab, heading] of [
    ["audit", "Design", "Today's rules"],
    ["gas_table", "Design", "One number, repriced"],
    ["dimensions", "Design", "2 dimensions"],
    ["compare", "What if", "What if a value were different?"],
    ["about", "Proof", "How it works"],
    ["equilibrium", "Equilibrium", "The game"],
  ]) {
    await app.paste(JSON.stringify({ format: 1, scenario: { table_format: 2, table, settings: { view } } }));
    await expect(app.view.getByRole("heading").first()).toHaveText(heading);
    await expect(page.getByRole("tab", { selected: true })).toHaveText(tab);
  }
});

test("the certificate is walked through with the table's numbers", async ({ app, page }) => {
  await app.tab("Proof");
  await app.unfold("The worst case", "The loss on this traffic");
  await expect(app.rows("Prices for the resources")).toHaveText([/r1\s*5\/8/, /r2\s*3\/4/]);
  await page.getByLabel("Exact fractions: Every operation is covered").click();
  await expect(app.rows("Every operation is covered").nth(1).locator("td")).toHaveText(["Op2", "3/4", "2/3", "9/8"]);
  await app.settled();
  await expect(app.rows("This traffic: it fits")).toHaveText([/r1.*100%/, /r2/]);
  await app.type(caseTable("two-losses-differ"));
  await app.unfold("The designs");
  await expect(app.rows("Lower bounds").first()).toHaveText(/2\s*19\/16 1.188×.*cores of/);
  await expect(app.table("The cores for splits")).toBeVisible();
  await app.unfold("The method");
  await expect(app.view.getByRole("link", { name: "arXiv" })).toHaveAttribute("href", "https://arxiv.org/abs/2504.15438");
  const [manual] = await Promise.all([page.waitForEvent("popup"), app.view.getByRole("link", { name: "Check them yourself" }).click()]);
  await expect(manual.getByRole("heading", { name: "The optimal block" })).toBeVisible();
});

test("a stopped search calls nothing optimal that it has not proven", async ({ app, page }) => {
  const row = (name, cell) => [name, ...Array.from({ length: 64 }, (_, j) => cell(j))].join(",");
  const rows = Array.from({ length: 64 }, (_, i) => row(`op${i}`, (j) => Number(i === j)));
  await app.paste([row("operation", (j) => `r${j}`), ...rows, row("capacity", () => 1)].join("\n"));
  await app.shows("64.000×");
  await app.tab("Design");
  await app.unfold("Other designs");
  // Lets the search's first report through, and no other.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    let reports = 0;
    Worker.prototype.postMessage = function (message) {
      if (message.request?.Search && JSON.stringify(message.request).includes('"k":16')) {
        const receive = this.onmessage;
        this.onmessage = (event) => (event.data.Progress?.[1] && reports++ > 0) || event.data.Done || receive(event);
      }
      post.call(this, message);
    };
  });
  await app.view.getByRole("combobox", { name: "Another number of dimensions" }).selectOption("16");
  await expect(app.view).toContainText("No split with up to 16 dimensions can lose less than 4.000×");
  await app.button("Stop").click();
  await expect(app.view).not.toContainText("It is proven optimal");
  const { design } = JSON.parse(await app.download("Download result as JSON"));
  expect([design.k, design.lower_bound, design.proven_optimal]).toEqual([16, "4", false]);
});

test("a coarse gas table warns, and one click takes the finer limit", async ({ app, page }) => {
  await app.oneGasNumber();
  await page.getByLabel("Block gas limit").fill("10");
  await expect(app.view).toContainText("A limit of 10 is too coarse");
  await app.button("Use a limit of 1,000").click();
  await expect(app.view).toContainText("At a block gas limit of 1,000");
  await expect(app.view).not.toContainText("too coarse");
});

test("each of today's bars selects itself, in every tab", async ({ app, page }) => {
  await app.example("Avalanche");
  await app.settled();
  const selected = page.locator('.bars [aria-pressed="true"]');
  for (const name of ["Today's, with new limits", "Today's rules"]) {
    await app.bars.filter({ hasText: name }).click();
    await expect(app.view.getByRole("heading").first()).toHaveText(name);
    await app.tab("Proof");
    await expect(selected).toContainText(name);
    await app.tab("Design");
  }
});
