// Rules and definitions that are typed on the page.
import { readFileSync } from "node:fs";
import { expect, PHONE, test, violations } from "./site.js";

const TABLE = "operation,compute,storage,frequency,current gas\nrun,1,0,1,1\nstore,0,1,1,1\ncapacity,10,10,,10\n";
const RULES = "The rules side by side";

test("a rule is typed with completion, and its results follow", async ({ app, page }) => {
  await app.paste(TABLE);
  await app.settled();
  await app.button("Add a rule").click();
  await page.keyboard.type("Mine: com");
  await page.keyboard.press("Tab");
  await page.keyboard.type(" + ");
  await page.getByRole("group", { name: "Names to insert" }).getByRole("button", { name: "storage" }).click();
  await page.keyboard.type(" <= 15");
  const box = page.getByRole("textbox", { name: "Rule Mine" });
  await expect(box).toHaveValue("Mine: compute + storage <= 15");
  await expect(app.rows(RULES)).toHaveText([/Today's rules\s*10\s*50%\s*10: safe/, /Mine\s*10\s*50%\s*15: overruns 1.500×/]);
  await expect(app.bars.filter({ hasText: "Mine" })).toContainText("fits 50%");
  await expect(box).toBeFocused();

  await box.fill("Mine: compute + disk <= 15");
  await expect(page.locator(".formula mark")).toHaveText("disk");
  await expect(box).toHaveAccessibleDescription(/character 17: No column is called "disk"/);
  expect(await violations(page)).toEqual([]);
  await app.button("Remove: Rule Mine").click();
  await app.verified();
  await expect(app.table(RULES)).toHaveCount(0);
});

test("a rule's box keeps the keyboard when the tab around it is rearranged", async ({ app, page }) => {
  await app.paste(TABLE);
  await app.settled();
  await app.button("Add a rule").click();
  const box = page.locator(".formulas textarea");
  for (const [rule, selected] of [["compute <= 10; storage <= 10", "Today's rules"], ["compute + storage <= 10", "2 dimensions"]]) {
    await box.fill(`today: ${rule}`);
    await expect(app.view.getByRole("heading").first()).toHaveText(selected);
    await expect(box).toBeFocused();
  }
});

test("a reader of the link changes one constant", async ({ app, stranger }) => {
  await app.example("ethereum-rules");
  const reader = await stranger(await app.copy(), PHONE);
  await reader.verified();
  const row = reader.rows(RULES).filter({ hasText: "EIP-8037" });
  await expect(row).toContainText("no overrun found");
  const box = reader.page.getByRole("textbox", { name: "Rule EIP-8037" });
  await box.fill((await box.inputValue()).replace("1530", "500"));
  await expect(row).toContainText("overruns");
  await reader.tab("What if");
  await expect(reader.rows("Changes to the input")).toHaveText([/1530.*500/]);
  expect(String(await reader.download("table as CSV"))).toContain("500 * state <= gas_limit");
});

test("proposals without traffic lead with their safe limits and the attack", async ({ app, page }) => {
  await app.paste(readFileSync("examples/ethereum-gas-limit.csv", "utf8"));
  await expect(app.view).toContainText("one transaction with 43.75 bytes of calldata for each cold SLOAD");
  await app.settled();
  await expect(app.bars.locator("b")).toHaveText(["140M", "242M", "360M", "450M; 60.7M"]);
  await expect(app.view.getByRole("heading").first()).toHaveText("Proposals");
  await app.bars.first().click();
  await expect(app.view).toContainText("Sent as separate transactions, the rows reach only 1.853×.");
  expect(String(await app.download("Bare SVG", /^Save: What fits at the highest safe/))).toMatch(/140M[^]*overruns 3\.209×/);
  expect(await violations(page)).toEqual([]);
});

test("a log's resource is defined from columns that it would leave out", async ({ app, page }) => {
  await app.paste("block_number,gas_used,input\n1,21000,0x\n1,30000,0x0001ff00\n2,50000,0x00\n");
  await page.getByLabel("Capacity of gas_used").fill("100k");
  await page.getByRole("checkbox", { name: "input" }).uncheck();
  const check = page.locator(".check");
  await check.getByText("Define a resource by a formula").click();
  await check.getByRole("button", { name: "Add a definition" }).click();
  await page.keyboard.type("calldata = 16 * inp");
  await expect(check.locator(".formula mark")).toHaveText("inp");
  await page.keyboard.type("ut - 12 * zeros(input) <= 50");
  await expect(page.locator("#summary")).toContainText("2 resources");
  await app.verified();
  await app.button("Done").click();
  await app.settled();
  // The passing error has opened no other list of the definitions.
  await expect(page.locator(".formulas details[open]")).toHaveCount(0);
  await app.view.getByText("Resources and other definitions (1)").click();
  await expect(app.view.getByRole("textbox", { name: "Definition calldata" })).toHaveValue(/<= 50$/);
});

test("a box keeps the keyboard when its formula gives the table its first answer", async ({ app, page }) => {
  await app.paste("operation,cpu,ignored: reads\na,0,2\nb,0,5\ncapacity,unlimited,\n");
  await app.button("Close").click();
  const editor = page.locator(".editor");
  await editor.getByText("Define a resource by a formula").click();
  await editor.getByRole("button", { name: "Add a definition" }).click();
  await page.keyboard.type("io = reads <= 5");
  await app.verified();
  await page.keyboard.type("000");
  await expect(editor.getByRole("textbox", { name: "Definition io" })).toHaveValue("io = reads <= 5000");
});

test("an error that a definition gets from elsewhere opens its fold, which stays open for the correction", async ({ app, page }) => {
  await app.paste(TABLE);
  await app.settled();
  await app.view.getByText("Define a resource by a formula").press("Enter");
  await app.button("Add a definition").press("Enter");
  await page.keyboard.type("both = compute + storage <= 15");
  await expect(page.locator("#summary")).toContainText("3 resources");
  const box = page.locator(".editor").getByRole("textbox", { name: "Definition both" });
  await expect(box).toBeHidden();

  await app.cell("Header of column 2").fill("cpu");
  await expect(box).toHaveAccessibleDescription(/No column is called "compute"/);
  await box.fill("both = cpu + storage <= 15");
  await app.verified();
  await expect(box).toBeFocused();
});
