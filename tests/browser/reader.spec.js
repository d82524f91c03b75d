import { readFileSync } from "node:fs";
import { PATH, PHONE, TABLE_1, expect, test } from "./site.js";

const linkTo = async (page, site, name) => {
  await page.goto(site.url);
  return site.url + (await page.locator("#home").getByRole("link", { name }).getAttribute("href"));
};

test("the opening page compares the chains before any WebAssembly is here, and each opens in a tap", async ({ page, site }) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/*.wasm", (route) => held.then(() => route.continue()));
  await page.goto(site.url);
  await expect(page.getByRole("link", { name: "Use your data" })).toBeVisible();
  await expect(page.locator(".measured li")).toHaveCount(9);
  await expect(page.locator(".worst li")).toHaveCount(8);
  await expect(page.locator(".measured li").first()).toHaveText(/blobs aside.*33%\s*74%\s*97%\s*100%/s);
  await expect(page.locator("#chains-title")).toHaveText(/new prices alone would fit 1\.6× to 2\.3× as much\.\s+A second fee dimension would add 11% to 30%/);
  await expect(page.locator("#home")).not.toContainText(/machine|busy accounts/);
  await page.getByRole("link", { name: "Cardano" }).click();
  await expect(page.getByText("Loading…")).toBeVisible();
  release();
  await expect(page.locator("#answer-title")).toContainText("Cardano");
  await page.goBack();
  await expect(page.locator(".measured")).toBeVisible();
  // A shipped example is no draft.
  await page.reload();
  await page.waitForFunction(() => !document.getElementById("start-message"));
  await expect(page.locator(".measured")).toBeVisible();
  await expect(page.getByText("Your tables")).toBeHidden();
});

for (const [name, answer, bars, chosen, design] of [
  ["blobs aside", "would fit 2.3× as much of this traffic. A second fee dimension would add 30% to that.", [/Today's rules\s*33%/, /74%/, /97%/, /100%/], "2 dimensions", "compute"],
  ["Ethereum's totals", "A second fee dimension would fit 2.0× as much of this traffic.", [/Today's rules\s*30%/, /30%/, /59%/, /85%/, /100%/], "2 dimensions", "Compute"],
  ["Stellar", "One gas number is enough for this traffic, but that depends on", [/Today/, /99%/, /100%/], "One number", "instructions"],
  ["Bitcoin", "One gas number is enough, whatever the mix of these operations.", [/Today/, /100%/], "One number", "weight"],
  ["Ethereum opcodes", "could then fit at most 5.98× as much, which makes 7× as much in all;", [/Today's rules\s*14%/, /17%/, /33%/, /50%/, /50%/, /100%/], "2 dimensions", "Compute"],
  ["Starknet", "Today's rules have eight limits, and no fewer would do", [/Today's rules\s*100%/, /18%/, /32%/, /46%/, /51%/, /100%/], "Today's rules", "n_txs"],
  ["Cardano", "Today's rules have three limits, and two would do", [/Today's rules\s*100%/, /79%/, /100%/], "2 dimensions", "memory"],
  ["EIP-7706", "Today's rules are unsafe against these capacities", [/unsafe.*93%/, /64%/, /100%/], "2 dimensions", "blobs"],
]) {
  test(`a phone's first screen has the answer and the bars, then how sure it is and the design: ${name}`, async ({ page, site, stranger }) => {
    const phone = await stranger(await linkTo(page, site, name), PHONE);
    await phone.page.waitForFunction(() => performance.getEntriesByName("first-screen").length === 1);
    expect(await phone.sentence.textContent()).toContain(answer);
    await expect(phone.bars).toHaveText(bars);
    await phone.verified();
    await expect(phone.page.locator('.bars [aria-pressed="true"]')).toContainText(chosen);
    await expect(phone.page.locator("#design .groups")).toContainText(design);
    await expect(phone.page.locator("#confidence")).toContainText(/The capacit.*It rests on.*Not checked/s);
    for (const part of [phone.sentence, ...(await phone.bars.all()), phone.page.locator("#confidence h3")]) await expect(part).toBeInViewport({ ratio: 1 });
    await expect(phone.figures).toContainText(/\(α\): \d\.\d{3}×/);
  });
}

test("a link's first screen needs none of the page's code, and stays in place when that comes", async ({ page, site, stranger }) => {
  const link = await linkTo(page, site, "Ethereum's rules");
  let release;
  const held = new Promise((resolve) => (release = resolve));
  site.host.intercept = (path, response) => path.endsWith("page_bg.wasm") && Boolean(held.then(() => response.end(readFileSync(path.replace(PATH, `${site.folders[PATH]}/`)))));
  const phone = await stranger("about:blank", PHONE);
  // The preview gives way to the page after some seconds, which a busy machine may take.
  await phone.page.addInitScript(() => {
    const start = setTimeout;
    globalThis.setTimeout = (run, delay) => start(run, delay >= 1000 ? 60 * delay : delay);
  });
  await phone.page.goto(link);
  await phone.page.waitForFunction(() => performance.getEntriesByName("first-screen").length === 1);
  const screen = () => Promise.all([phone.sentence, phone.page.locator(".bars"), phone.page.locator("#confidence")].map(async (part) => [await part.innerText(), Math.round((await part.boundingBox()).y)]));
  const before = [await screen(), await phone.figures.innerText()];
  release();
  await phone.verified();
  expect([await screen(), await phone.figures.innerText()]).toEqual(before);
  await expect(phone.page.locator("#preview")).toHaveCount(0);
});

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
  await app.example("Ethereum's totals");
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
  await app.example("Ethereum opcodes");
  await app.button("Hide").click();
  await app.todaysRules();
  const dot = app.chart("Current price against").locator("circle").nth(1);
  await dot.hover({ force: true });
  await expect(page.getByRole("tooltip")).toContainText("× its safe price");
  const [name] = (await page.getByRole("tooltip").textContent()).split(/: [\d.]+×/);
  await dot.click({ force: true });
  await expect(page.locator(".grid input:focus")).toHaveValue(name);
});
