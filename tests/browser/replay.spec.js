import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { TABLE_1, TABS, expect, test, violations } from "./site.js";

const SHIPPED = readFileSync("examples/cardano-2024.csv");
/** Without its title and source, it is a log like anyone's. */
const CARDANO = SHIPPED.subarray(SHIPPED.indexOf("block,size"));
const meters = (app) => app.rows("Each way of metering");
const confidence = (app) => app.page.locator("#confidence");
const pick = (app, name, buffer) => app.page.getByLabel("Open file").setInputFiles({ name, mimeType: "text/csv", buffer });

/** Blocks of six transactions, which fit one to a block with two dimensions and need half as many again with one. */
function longLog(blocks) {
  const block = (_, at) => `${at},pay,1,0\n${at},store,1,1\n`.repeat(3);
  return Buffer.from(`block,type,cpu,disk\n${Array.from({ length: blocks }, block).join("")}`);
}

test("a dropped log gets the answer and a replay, and its link holds a sample that the file restores", async ({ app, page, stranger }) => {
  const counts = [/sum\s*224/, /max\s*138/, /2 groups, best block by block\s*110/, /apart\s*110/];
  await app.drop("cardano.csv", CARDANO);
  await expect(confidence(app)).toContainText("6,846 transactions in 932 blocks");
  await expect(app.bars).toHaveText([/100%/, /79%/, /100%/]);
  await app.tab("Traffic");
  await expect(meters(app)).toContainText(counts);
  await app.unfold("What each meter is");
  await expect(app.rows("The splits")).toContainText(["[size] [memory, steps]"]);
  await page.locator("#design").getByRole("button", { name: "memory" }).click();
  await expect(app.rows("The splits")).toContainText(["proven", "[size] [steps] [memory]"]);
  await app.settled();
  expect(await violations(page)).toEqual([]);

  const link = await app.copy();
  expect(link.length).toBeLessThan(25_000);
  await page.reload();
  await expect(confidence(app)).toContainText("6,846 transactions");

  const reader = await stranger(link);
  await expect(reader.page.locator(".answer")).toContainText(/These figures are a sample's: \d+ of the log's 932 blocks/);
  await expect(reader.sentence).toContainText("this sample");
  await expect(reader.view).toContainText("These figures are a sample's");
  await reader.drop("the same.csv.gz", gzipSync(CARDANO));
  await expect(meters(reader)).toContainText(counts);
  // The offer of other blocks tells when any link holds a sample, and says nothing of these figures.
  const outsideTheOffer = (card) => card.textContent.replace(card.querySelector("#other-blocks").textContent, "");
  await expect.poll(() => reader.page.locator(".answer").evaluate(outsideTheOffer)).not.toContain("sample");
});

test("the link to a shipped log holds all of it", async ({ app, stranger }) => {
  await app.drop("cardano.csv", SHIPPED);
  await expect(confidence(app)).toContainText("6,846 transactions");
  await expect(confidence(await stranger(await app.copy()))).toContainText("6,846 transactions");
});

test("every view of a long log is of all its rows, and its link claims no safety", async ({ app, page, stranger }) => {
  await pick(app, "long.csv.gz", readFileSync("tests/data/answers/long-one-unsafe-row.csv.gz"));
  await expect(app.sentence).toContainText('unsafe against these capacities: a block can use 50.000× the capacity of "data"');
  await app.settled();
  await expect(app.figures).toContainText("Worst case (α): 1.608×");
  for (const view of TABS) {
    await app.tab(view);
    await expect(app.view).not.toContainText(/are of a sample|fault in gasdim/);
  }
  await app.todaysRules();
  await expect(app.view).toContainText("Not safe: a block that these prices admit can use 50.000×");
  await app.tab("What if");
  await expect(app.view).toContainText("too large to be answered anew at many values here");
  await app.unfold("If traffic followed");
  await expect(app.table("Estimates, on a sample of 20,000 rows")).toBeVisible();
  const result = JSON.parse(await app.download("Download result as JSON"));
  expect([result.answer.today.overrun, result.answer.transactions, result.sample_of]).toEqual(["50", 120_000, undefined]);

  await app.todaysRules();
  const reader = await stranger(await app.copy());
  await expect(reader.view).toContainText("Unknown: no block of the sample's transactions overruns a resource");
  await expect(reader.page.locator(".results")).not.toContainText(/\bsafe\b/i);
  await page.getByRole("tab", { name: "Traffic" }).click();
  await expect(app.view).toContainText("The whole file was replayed");
});

test("a long log is streamed, asks for its capacities, and is replayed whole", async ({ app, page, stranger }) => {
  const [log, counts] = [longLog(30_000), [/max\s*45,000/, /apart\s*30,000/]];
  await pick(app, "long.csv.gz", gzipSync(log));
  await page.getByLabel("Capacity of cpu").fill("6");
  await page.getByLabel("Capacity of disk").fill("3");
  await expect(confidence(app)).toContainText("180,000 transactions in 30,000 blocks");
  await app.tab("Traffic");
  await expect(meters(app)).toContainText(counts);
  await app.tab("Design");
  await app.unfold("Each type's share");
  await expect(app.rows("Each type's share of the bill")).toHaveCount(2);
  await app.tab("Traffic");

  const reader = await stranger(await app.copy());
  await expect(reader.sentence).toContainText("of this sample");
  await pick(reader, "long.csv", log);
  await expect(confidence(reader)).toContainText("180,000 transactions");
  await expect(meters(reader)).toContainText(counts);

  await pick(app, "cut.csv", Buffer.concat([log, Buffer.from("30000,pay,1\n")]));
  await expect(page.locator("main")).toContainText("cut.csv was not opened. line 180002: This row has 3 cells");
});

test("an export with a hundred columns asks one question, and a known one has its answer proposed", async ({ app, page, site }) => {
  const fillers = Object.fromEntries(Array.from({ length: 94 }, (_, at) => [`field_${at}`, at]));
  const transaction = (at) => ({ block_number: 9000 + (at >> 2), nonce: at, value: 10 ** 15, ...fillers, input: `0x${"c4".repeat(at % 2 ? 2500 : 0)}`, receipt_gas_used: at % 2 ? 0 : 100_000 });
  const lines = Array.from({ length: 400 }, (_, at) => JSON.stringify(transaction(at))).join("\n");
  await pick(app, "transactions.json", Buffer.from(lines));
  const question = page.getByRole("region", { name: "Which of these are resources?" });
  await expect(question).toContainText("ethereum-etl");
  await expect(question.getByRole("checkbox")).toHaveCount(6);
  await expect(question.getByRole("checkbox", { checked: true })).toHaveCount(2);
  await expect(question.getByLabel("Capacity of receipt_gas_used")).toHaveValue("60M");
  await expect(question.getByLabel(/nonce|value/)).toHaveCount(0);
  expect(await violations(page)).toEqual([]);

  await app.button("Use these capacities").click();
  await app.shows("2.000×");
  await expect(confidence(app)).toContainText("gasdim's proposal for Ethereum");
  await question.getByLabel("Capacity of field_1", { exact: true }).fill("1M");
  await expect(page.locator("#summary")).toContainText("400 transactions and 3 resources");
  await question.getByRole("checkbox", { name: "input" }).uncheck();
  await expect(page.locator("#summary")).toContainText("400 transactions and 2 resources");

  const recipes = await question.getByRole("link", { name: "Recipes" }).getAttribute("href");
  expect(recipes).toBe(`${site.url}recipes.html`);
  await page.goto(recipes);
  await expect(page.getByRole("heading", { name: "Dune or BigQuery" })).toBeVisible();
});

test("several files make one log, and Parquet gets the command that reads it", async ({ app, page }) => {
  const file = (name, value) => ({ name, mimeType: "application/json", buffer: gzipSync(JSON.stringify({ jsonrpc: "2.0", result: value })) });
  const hashes = ["0xa", "0xb", "0xc"];
  await page.getByLabel("Open file").setInputFiles([
    file("block.json.gz", { transactions: hashes.map((hash, at) => ({ hash, bytes: at ? "0x0" : "0x5" })), number: "0x7" }),
    file("receipts.json.gz", hashes.map((transactionHash, at) => ({ blockNumber: "0x7", transactionHash, cpu: `0x${at}` }))),
  ]);
  await page.getByLabel("Capacity of bytes").fill("5");
  await page.getByLabel("Capacity of cpu").fill("3");
  await app.shows("2.000×");
  await expect(page.locator("main")).toContainText('joined by "hash" for 3 transactions');

  await page.reload();
  await app.shows("2.000×");
  await app.drop("blocks.parquet", readFileSync("tests/data/exports/like-cryo.parquet"));
  await expect(page.locator("main")).toContainText("Run: gasdim answer blocks.parquet");
});

test("reading a log can be stopped, and the table stays", async ({ app, page }) => {
  await app.settled();
  // The reader cannot start, so it is still at work however fast this machine is.
  await page.evaluate(() => (Worker.prototype.postMessage = () => {}));
  await pick(app, "long.csv", longLog(30_000));
  await expect(page.getByLabel("Reading progress")).toBeVisible();
  await app.button("Stop").click();
  await expect(page.getByLabel("Reading progress")).toBeHidden();
  await app.shows("1.375×");
});

test("the audit judges by every limit in force, and a fee by what it buys", async ({ app, page }) => {
  await app.paste(TABLE_1);
  await app.todaysRules();
  await app.view.getByLabel("r1").check();
  await expect(app.view).toContainText('Not safe: a block within today\'s limits can use 2.5');
  await expect(app.cell("enforced, r2")).toHaveValue("no");
  await app.cell("enforced, r2").fill("yes");
  await expect(app.view).toContainText("Safe: no block within today's limits");
  await app.settled();
  await app.button("Add a current fee column").click();
  await app.paste("1\n1\n1\n1", app.cell("Op1, current fee"));
  await app.unfold("What today's fees buy");
  await expect(app.rows("The cheapest way to fill each resource")).toContainText(["Op4", "Op2"]);
  expect(await violations(page)).toEqual([]);
  await app.tab("Design");
  await app.bars.filter({ hasText: "2 dimensions" }).click();
  await app.unfold("its loss on other traffic");
  await expect(app.table("Exact loss on every workload")).toContainText("Today's rules");
});
