// What a stranger sees first: the opening page, a link's answer, and a matrix's game.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { App, EXAMPLES, PATH, PHONE, RETIRED, expect, test, violations } from "./site.js";

const MATRIX = "2 1\n6 2\n9 1\n10 1\n15 3\n";
const GAME = [/r1\s*r2\s*strategy/, /2\/5\s*1\s*5\/11/, /3\/5\s*1\s*0/, /1\s*5\/9\s*0/, /1\s*1\/2\s*6\/11/, /strategy\s*5\/11\s*6\/11\s*v = 8\/11/];

const linkTo = async (page, site, id) => {
  await page.goto(site.url);
  return site.url + (await page.locator(`#home a[href^="#v2-${id}."]`).getAttribute("href"));
};

const drawn = (app) => app.page.waitForFunction(() => performance.getEntriesByName("first-screen").length === 1);

/** Holds back the files whose names match, until the function that it returns is called. */
function holdBack(site, pattern) {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  site.host.intercept = (path, response) => pattern.test(path) && Boolean(held.then(() => response.end(readFileSync(path.replace(PATH, `${site.folders[PATH]}/`)))));
  return release;
}

/** The preview gives way to the page after some seconds, which a busy machine may take. */
const withPatience = (app) =>
  app.page.addInitScript(() => {
    const start = setTimeout;
    globalThis.setTimeout = (run, delay) => start(run, delay >= 1000 ? 60 * delay : delay);
  });

/** The words and numbers that are on the screen without scrolling. */
const wordsInView = (page) =>
  page.evaluate(() => {
    const words = [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode;
      if (!text.parentElement.checkVisibility() || text.parentElement.closest(".over")) continue;
      for (const { 0: word, index } of text.data.matchAll(/\S*[\p{L}\p{N}]\S*/gu)) {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + word.length);
        if (range.getBoundingClientRect().top < innerHeight) words.push(word);
      }
    }
    return words;
  });

test("the opening page has a finding for each chain before any WebAssembly is here, and each opens in a tap", async ({ page, site }) => {
  const release = holdBack(site, /\.wasm$/);
  await page.goto(site.url);
  const rows = page.locator(".chains li");
  await expect(rows).toHaveCount(11);
  await expect(rows.filter({ hasText: "Ethereum" })).toHaveText([/A separate limit for state would fit 28% more than one gas number, though not in every case/]);
  await expect(rows.filter({ hasText: "Cardano" })).toContainText("Has 3 limits; 2 would do.");
  await expect(page.locator("#home")).not.toContainText("100%");
  expect(await violations(page)).toEqual([]);
  await page.getByRole("link", { name: "Cardano" }).click();
  await expect(page.getByText("Loading…")).toBeVisible();
  release();
  await expect(page.locator("#sentence")).toContainText("three limits, and two would do");
  await page.goBack();
  await expect(page.locator(".measured")).toBeVisible();
  // A shipped example is no draft.
  await page.reload();
  await page.waitForFunction(() => !document.getElementById("start-message"));
  await expect(page.locator(".measured")).toBeVisible();
  await expect(page.getByText("Your tables")).toBeHidden();
});

test("a matrix that is pasted before the page's code is here gets one question, and then its game", async ({ page, site }) => {
  const release = holdBack(site, /\.wasm$/);
  const app = new App(page, site.url);
  await page.goto(site.url);
  await app.paste(MATRIX, page.getByLabel("Your matrix"));
  await expect(page.locator("#home-status")).toHaveText("Opening…");
  release();
  await expect(page.locator(".check h2")).toHaveText("What are the capacities?");
  expect(await violations(page)).toEqual([]);
  await app.button("The last row").click();
  await expect(page.locator("#game .headline")).toHaveText("One gas number can lose a factor of α = 11/8 (1.375).");
  await expect(page.locator(".game tr")).toHaveText(GAME);
  await expect(app.chart("Figure 1")).toBeVisible();
  await app.settled();
  expect(await violations(page)).toEqual([]);
  expect(String(await app.download("LaTeX", "Save: The game"))).toContain("strategy & 5/11 & 6/11 & v = 8/11 \\\\");
  expect(String(await app.download("Download table as LaTeX"))).toContain("capacity & 15 & 3 \\\\");
  expect(String(await app.download("LaTeX", "Save table: Gas table"))).toMatch(/^\\begin\{tabular\}\{lrr\}/);
  expect(app.faults).toEqual([]);
});

test("on a phone, a typed matrix and a chosen file each open on their answer", async ({ site, stranger }) => {
  const phone = await stranger(site.url, PHONE);
  await phone.page.getByLabel("Your matrix").fill("1 0\n0 1\n1 1");
  await phone.button("Work it out").tap();
  await phone.button("All 1").tap();
  await expect(phone.page.locator("#game .headline")).toContainText("α = 2.");
  await expect(phone.page.locator(".game")).toBeInViewport({ ratio: 1 });
  await phone.page.getByRole("link", { name: "Chains" }).tap();
  await phone.page.getByLabel("Choose a file").setInputFiles("examples/cardano-2024.csv");
  await expect(phone.sentence).toContainText("two would do");
  await expect(phone.sentence).toBeInViewport({ ratio: 1 });
  await expect(phone.page.getByRole("grid")).toBeHidden();
});

for (const { id, view } of EXAMPLES) {
  test(`a phone's first screen is whole, short and accessible: ${id}`, async ({ page, site, stranger }) => {
    const phone = await stranger(await linkTo(page, site, id), PHONE);
    await drawn(phone);
    await phone.settled();
    const words = await wordsInView(phone.page);
    expect(words.length, words.join(" ")).toBeLessThanOrEqual(120);
    const parts = view ? "#game .headline, .game" : "#sentence, .bars, .groups:visible, .slider:first-child, #basis";
    for (const part of await phone.page.locator(parts).all()) await expect(part).toBeInViewport({ ratio: 0.99 });
    await expect(phone.figures).toContainText(/\(α\): \d\.\d{3}×/);
    expect(await violations(phone.page)).toEqual([]);
    await phone.page.getByText("How sure is this?").tap();
    await expect(phone.page.locator("#notes")).toBeVisible();
    expect(await phone.page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });
}

test("Ethereum has one answer, which says what it rests on, and a wide screen has a chart beside it", async ({ app, page }) => {
  await app.example("Ethereum after");
  await app.button("Hide").click();
  await expect(app.sentence).toHaveText(/^\s*A separate limit for state would fit 28% more than the best single gas number, though some cases gain little.\s*$/);
  await expect(app.bars).toHaveText([/78%/, /100%/]);
  await expect(page.locator("#basis")).toHaveText("Other cases give 1% to 69% more. If traffic follows prices, this one gives about 50% to 76%. It rests on 23 blocks and assumed capacities.");
  await expect(app.chart("What a full block uses")).toContainText(/execution\s*40.4%\s*payload\s*33.6%\s*state\s*100%/);
  await app.bars.first().click();
  await expect(app.chart("What a full block uses")).toContainText(/state\s*78.0%/);
  // These blocks lie years apart.
  await app.tab("Traffic");
  await app.unfoldAll();
  await expect(app.view).toContainText("Blocks by how full");
  await expect(app.view).not.toContainText("over time");
  await app.example("How high");
  await app.button("Hide").click();
  await expect(app.chart("The highest safe limits")).toBeVisible();
});

test("a link to each retired example still opens", async ({ app }) => {
  for (const id of Object.keys(RETIRED)) {
    await app.example(id);
    await expect(app.page.locator("#answer-title")).toHaveText(readFileSync(`examples/${id}.csv`, "utf8").match(/^# (.*)/)[1]);
  }
});

for (const [id, options] of [["ethereum-glamsterdam", PHONE], ["ethereum-gas-limit", {}], ["paper-table1", PHONE], ["paper-table1", {}], ["cardano-2024", PHONE]]) {
  test(`a link's first screen takes under 800 KB, and stays in place when the page's code comes: ${id} ${options.viewport?.width ?? ""}`, async ({ page, site, stranger }) => {
    const link = await linkTo(page, site, id);
    await page.close();
    const release = holdBack(site, /(page|engine)_bg\.wasm$/);
    const reader = await stranger("about:blank", options);
    await withPatience(reader);
    const sent = [];
    reader.page.on("response", (response) => response.url().startsWith("http") && sent.push(response.body()));
    await reader.page.goto(link);
    await drawn(reader);
    const bytes = (await Promise.all(sent)).reduce((sum, body) => sum + gzipSync(body).length, 0);
    expect(bytes).toBeLessThan(800_000);

    const parts = reader.page.locator("#game .headline, .game, #sentence, .bars, .groups:visible, .sliders:visible");
    const place = async (part) => [await part.innerText(), Object.values(await part.boundingBox()).map(Math.round)];
    const screen = async () => [await Promise.all((await parts.all()).map(place)), await reader.figures.innerText()];
    const before = await screen();
    release();
    await reader.settled();
    await expect(reader.page.locator("#preview")).toHaveCount(0);
    expect(await screen()).toEqual(before);
  });
}

test("on a phone, long names and long numbers neither widen the page nor lose their ends", async ({ site, stranger }) => {
  const name = (end) => `a_very_long_name_of_a_thing_that_goes_on_and_on_and_on_and_on_and_on_and_on_and_on_and_on_${end}`;
  const table = [`operation,${name("cpu")},${name("disk")},b,c,d`, `${name("read")},2000,1,1,1,1`, `${name("write")},1,2000,1,2000,1`, "z,1,1,2000,1,2000", "capacity,9000,9000,9000,9000,9000"];
  const phone = await stranger(site.url, PHONE);
  await phone.page.getByLabel("Your matrix").fill(table.join("\n"));
  await phone.button("Work it out").tap();
  await phone.settled();
  await expect(phone.page.locator(".game th")).toContainText([/cpu$/, /disk$/, /read$/, /write$/]);
  await phone.button("Edit the table").tap();
  for (const tab of ["Design", "What if", "Equilibrium", "Proof"]) {
    await phone.tab(tab);
    await phone.unfoldAll();
    expect(await phone.page.evaluate(() => document.documentElement.scrollWidth), tab).toBe(390);
  }
  const cell = phone.cell(`${name("read")}, ${name("cpu")}`);
  await cell.tap();
  expect(await cell.evaluate((input) => input.scrollWidth <= input.clientWidth)).toBe(true);
});
