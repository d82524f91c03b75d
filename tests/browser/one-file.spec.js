import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { TABLE_1, expect, test } from "./site.js";

const OFFLINE = { offline: true, permissions: ["clipboard-read", "clipboard-write"] };

async function saved(app, path) {
  writeFileSync(path, await app.download("Save as one file"));
  return pathToFileURL(path).href;
}

test("one file holds the whole app, keeps text as text, and saves itself again", async ({ app, page, site, stranger }, info) => {
  const title = "</script><script>document.title = 'ran'</script><!-- $& {{BUILD}}";
  await app.paste(`# ${title}\n${TABLE_1}`);
  await expect(page.locator("#answer-title")).toHaveText(title);
  await app.oneGasNumber();
  const file = await saved(app, info.outputPath("first.html"));
  await site.stop();

  const reader = await stranger(file, OFFLINE);
  await reader.shows("1.375×");
  await expect(reader.page.locator("#answer-title")).toHaveText(title);
  await expect(reader.table("Gas table")).toBeVisible();
  await expect(reader.bars).toHaveText([/73%/, /100%/]);
  expect(await reader.copy()).toContain(`${site.url}#v2-`);
  await reader.example("Cardano");
  await expect(reader.bars).toContainText(["79%"]);
  await reader.paste("| what | a | b |\n|---|---|---|\n| x | 1 | 0 |\n| y | 0 | 1 |\n| capacity | 1 | 1 |");
  await reader.shows("2.000×");
  await (await stranger(await saved(reader, info.outputPath("second.html")), OFFLINE)).shows("2.000×");
});

test("one file holds all of a long log", async ({ app, page, stranger }, info) => {
  const block = (_, at) => `${at},1,0\n${at},0,1\n`;
  const buffer = Buffer.from(`block,cpu,disk\n${Array.from({ length: 60_000 }, block).join("")}capacity,1,1\n`);
  await page.getByLabel("Open file").setInputFiles({ name: "long.csv", mimeType: "text/csv", buffer });
  const answer = "The log has 120,000 transactions in 60,000 blocks.";
  await expect(page.locator("#confidence")).toContainText(answer);
  const reader = await stranger(await saved(app, info.outputPath("log.html")), OFFLINE);
  await expect(reader.page.locator("#confidence")).toContainText(answer);
  await expect(reader.page).toHaveURL(/#v2-/);
  await reader.page.reload();
  await expect(reader.page.locator("#confidence")).toContainText(answer);
});

test("a served file links to itself, carries the licences, and says if others cannot open its links", async ({ app, site, stranger }, info) => {
  await saved(app, info.outputPath("mine.html"));
  site.folders["/served/"] = info.outputPath();
  const reader = await stranger(`${site.origin}/served/mine.html`, { permissions: OFFLINE.permissions });
  await reader.button("Edit the table").click();
  await reader.cell("Op1, r1").fill("3");
  const link = await reader.copy();
  expect(link).toContain(`${site.origin}/served/mine.html#v2-`);
  await expect(reader.page.locator(".toast")).toContainText("will not open for others");
  await expect((await stranger(link)).page.locator("#edits")).toContainText("from 2 to 3");
  await reader.page.getByText("Licences and credits").click();
  await expect(reader.page.locator("footer")).toContainText("minilp");
});
