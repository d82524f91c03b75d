import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { TABLE_1, expect, test, violations } from "./site.js";

const SHIPPED = readFileSync("examples/cardano.csv");
/** Without its title and source, it is a log like anyone's. */
const CARDANO = SHIPPED.subarray(SHIPPED.indexOf("block,size"));
const needed = (app, title) => app.page.locator(".answer figure", { hasText: title });
const pick = (app, name, buffer) => app.page.getByLabel("Open file").setInputFiles({ name, mimeType: "text/csv", buffer });

/** Blocks of six transactions, which fit one to a block with two dimensions and need half as many again with one. */
function longLog(blocks) {
  const block = (_, at) => `${at},pay,1,0\n${at},store,1,1\n`.repeat(3);
  return Buffer.from(`block,type,cpu,disk\n${Array.from({ length: blocks }, block).join("")}`);
}

test("a dropped log shows the blocks that each meter needs, and its link holds a sample that the file restores", async ({ app, page, stranger }) => {
  const counts = /sum.*224.*max.*138.*2 dimensions.*110.*apart.*110/s;
  await app.drop("cardano.csv", CARDANO);
  await expect(needed(app, "Blocks needed for the same 6,846 transactions")).toContainText(counts);
  await app.tab("Traffic");
  await app.unfold("The splits");
  await expect(app.rows("The splits")).toContainText(["[size] [memory, steps]"]);
  await page.locator("#design").getByRole("button", { name: "steps" }).click();
  await expect(app.rows("The splits")).toContainText(["proven", "[size] [memory] [steps]"]);
  await app.searched();
  expect(await violations(page)).toEqual([]);

  const link = await app.copy();
  expect(link.length).toBeLessThan(25_000);
  await page.reload();
  await expect(needed(app, "Blocks needed for the same 6,846 transactions")).toBeVisible();

  const reader = await stranger(link);
  await expect(reader.page.locator(".answer")).toContainText(/These figures are a sample's: \d+ of the log's 932 blocks/);
  await expect(needed(reader, "Blocks needed for the sample's")).toBeVisible();
  await expect(reader.view).toContainText("These figures are a sample's");
  await reader.drop("the same.csv.gz", gzipSync(CARDANO));
  await expect(needed(reader, "Blocks needed for the same 6,846 transactions")).toContainText(counts);
  await expect(reader.page.locator(".answer")).not.toContainText("sample");
});

test("the link to a shipped log holds all of it", async ({ app, stranger }) => {
  await app.drop("cardano.csv", SHIPPED);
  await expect(app.bars).toContainText(["224", "138", "110"]);
  const reader = await stranger(await app.copy());
  await expect(needed(reader, "Blocks needed for the same 6,846 transactions")).toContainText(/224.*138.*110/s);
});

test("a long log is streamed, asks for its capacities, and is replayed whole", async ({ app, page, stranger }) => {
  const [log, counts] = [longLog(30_000), /max.*45,000.*apart.*30,000/s];
  await pick(app, "long.csv.gz", gzipSync(log));
  await page.getByLabel("Capacity of cpu").fill("6");
  await page.getByLabel("Capacity of disk").fill("3");
  await expect(needed(app, "Blocks needed for the same 180,000 transactions")).toContainText(counts);
  await app.tab("Traffic");
  await expect(app.rows("Each type's share of the bill")).toHaveCount(2);

  const reader = await stranger(await app.copy());
  await expect(needed(reader, "Blocks needed for the sample's")).toBeVisible();
  await pick(reader, "long.csv", log);
  await expect(needed(reader, "Blocks needed for the same 180,000 transactions")).toContainText(counts);

  await pick(app, "cut.csv", Buffer.concat([log, Buffer.from("30000,pay,1\n")]));
  await expect(page.locator("main")).toContainText("cut.csv was not opened. line 180002: This row has 3 cells");
});

test("reading a log can be stopped, and the table stays", async ({ app, page }) => {
  await app.searched();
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
  await app.tab("Today");
  await app.view.getByLabel("r1").check();
  await expect(app.view).toContainText('Not safe: a block within today\'s limits can use 2.5');
  await expect(app.cell("enforced, r2")).toHaveValue("no");
  await app.cell("enforced, r2").fill("yes");
  await expect(app.view).toContainText("Safe: no block within today's limits");
  await app.button("Add a current fee column").click();
  await expect(app.rows("The cheapest way to fill each resource")).toContainText(["Op4", "Op2"]);
  expect(await violations(page)).toEqual([]);
  await app.tab("The design");
  await app.unfold("its loss on other traffic");
  await expect(app.table("Exact loss on every workload")).toContainText("Today's rules");
});
