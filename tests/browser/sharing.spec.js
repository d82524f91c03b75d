import { readFileSync, readdirSync } from "node:fs";
import MarkdownIt from "markdown-it";
import { TABLE_1, TABS, denseTable, expect, test } from "./site.js";

/** Renders a post as a forum would, raw HTML and bare links included, and describes the result. */
function rendered(page, post) {
  const html = new MarkdownIt({ html: true, linkify: true }).render(post);
  return page.evaluate((html) => {
    const body = new DOMParser().parseFromString(html.replace(/ style="text-align:\w+"/g, ""), "text/html").body;
    const all = (selector) => [...body.querySelectorAll(selector)];
    return {
      tags: [...new Set(all("*").map((element) => element.localName))],
      title: body.querySelector("h2").textContent,
      links: all("a").map((link) => link.getAttribute("href")),
      tables: all("table").map((table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent))),
      text: body.textContent,
    };
  }, html);
}

test("a forum post is short, renders, and links back", async ({ app, page, stranger }) => {
  await app.example("ethereum-eip8011");
  await app.settled();
  const post = await app.copy("Copy forum post");
  expect(post.length).toBeLessThan(2000);
  const { links, text } = await rendered(page, post);
  expect(text).toMatch(/would fit 2\.0× as much.*pure resource.*2 dimensions: 59%.*\[Compute.*How sure is this\? Other cases give.*The capacities are assumed.*If traffic followed prices.*Example/s);
  await expect((await stranger(links[0])).sentence).toContainText("would fit 2.0× as much");
});

test("the full report renders, fits, and links back", async ({ app, page, stranger }) => {
  await app.example("Polkadot Asset Hub");
  await app.settled();
  const post = await app.copy("Copy full report");
  expect(post.length).toBeLessThanOrEqual(32_000);
  const { links, tables, text } = await rendered(page, post);
  expect(text).toMatch(/would fit only 50%.*1\.999×.*Shortened for this post: 791 rows left out.*Assumptions/s);
  expect(tables.at(-1).at(-1)).toEqual(["capacity", "1700000000000", "8912896", ""]);
  expect(links).toHaveLength(1);
  await (await stranger(links[0])).shows("1.999×");
});

test("markup in labels stays text in the page, the charts, the post and CSV", async ({ app, page, stranger }) => {
  const title = "<img src=x onerror=alert(1)> **b** [x](https://evil.example)";
  const names = ["</text><script>alert(1)</script>", "a|b `c` @all www.evil.example", "=HYPERLINK(1)", "&amp; _d_ ![e](f)"];
  const table = names.reduce((text, name, at) => text.replace(`Op${at + 1}`, name), TABLE_1.replace("r1", "<i>r</i>"));
  await app.paste(table);
  await app.tab("Equilibrium");
  await page.getByText("Title, sources and caveats").click();
  await page.getByLabel("Title", { exact: true }).pressSequentially(title);
  await page.getByLabel("Notes").fill("<style>*{color:red}</style>\n# not a heading");

  const reader = await stranger(await app.copy());
  await expect(reader.page.locator("#answer-title")).toHaveText(title);
  await expect(reader.page.locator(".game")).toContainText(names[0]);
  for (const tab of TABS) {
    await reader.tab(tab);
    await reader.unfoldAll();
    await expect(reader.page.locator("#app :is(img, script, style, i)")).toHaveCount(0);
  }

  const post = await rendered(page, await app.copy("Copy full report"));
  const allowed = ["h2", "h3", "p", "strong", "em", "code", "ul", "li", "table", "thead", "tbody", "tr", "th", "td", "a"];
  expect(post.tags.filter((tag) => !allowed.includes(tag))).toEqual([]);
  expect((await rendered(page, await app.copy("Copy forum post"))).tags.filter((tag) => !allowed.includes(tag))).toEqual([]);
  expect([post.title, post.links.length]).toEqual([title, 1]);
  expect(post.tables.at(-1)).toEqual(table.trim().split("\n").map((line) => line.split(",")));

  await app.unfold("Both strategies");
  expect(String(await app.download("Bare CSV", "Save table: The game"))).toContain("\n'=HYPERLINK(1),");
  const svg = String(await app.download("SVG, with", "Save: The game"));
  const tags = await page.evaluate((svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((e) => e.localName), svg);
  expect([...new Set(tags)]).toEqual(["svg", "rect", "text"]);
});

test("charts, tables, the result and the scenario download", async ({ app }) => {
  await app.example("Starknet");
  await app.bars.filter({ hasText: "2 dimensions" }).click();
  await app.settled();
  const svg = await app.download("SVG, with", "Save: How much");
  expect(svg.name).toMatch(/^starknet-how-much-.*\.svg$/);
  expect(String(svg)).toMatch(/^<svg width="690".*How much fits.*Starknet · Example.*18%.*Source: .*starkware-libs/s);
  const bare = String(await app.download("Bare SVG", "Save: How much"));
  expect([bare.includes("18%"), /Starknet|Source|gasdim/.test(bare)]).toEqual([true, false]);
  await app.tab("Equilibrium");
  await app.unfold("Both strategies");
  expect(String(await app.download("CSV, with", "Save table: The game"))).toMatch(/^# Starknet.*\n# Source: .*\nOperation,/);
  const png = await app.download("PNG", "Save: How much");
  expect([png.subarray(1, 4).toString(), png.readUInt32BE(16), png.length > 20_000]).toEqual(["PNG", 1380, true]);
  expect(String(await app.download("Bare CSV", "Save table: The game")).trim().split("\n")).toHaveLength(43);
  const result = JSON.parse(await app.download("Download result as JSON"));
  expect(result.alpha).toBe("37517592340255002975846046841/6799618149670463113216000000");
  expect(result.answer.verdict).toBe("has_enough");
  expect([result.certificate.prices.length, result.design.alpha]).toEqual([8, "5007085694488189/1604754764800000"]);

  await app.tab("What if");
  const scenario = await app.download("Download scenario file");
  await app.paste(TABLE_1);
  await app.todaysRules();
  await app.drop("scenario.json", scenario);
  await app.shows("5.518×");
  await expect(app.page.getByRole("tab", { selected: true })).toHaveText("What if");
});

test("the page says where a link will not fit", async ({ app, page }) => {
  await app.example("ethereum-opcodes-prague");
  await app.cell("ADD, State").fill("17");
  await expect(app.text).toHaveValue(/ADD,3,0,17/);
  expect((await app.copy()).length).toBeLessThan(300);
  await app.button("Share").click();
  await expect(page.locator("#link-length")).toContainText("It fits in Discord, Telegram and a Discourse post.");
  await page.keyboard.press("Escape");
  await app.paste(denseTable(150, 8));
  await app.copy();
  await expect(page.locator(".toast")).toContainText("It will not fit in Discord: share the scenario file there instead.");
});

test("without a clipboard, the link is shown to copy by hand", async ({ app, page }) => {
  await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await app.choose(/^Share$/, "Copy link");
  await expect(page.getByLabel("The browser would not copy this")).toHaveValue(/#v2-/);
});

test("in print, the results stay and the controls go", async ({ app, page }) => {
  await app.tab("Equilibrium");
  await app.unfold("Both strategies");
  await page.emulateMedia({ media: "print" });
  for (const kept of [app.figures, app.bars.first(), page.locator(".game"), app.table("The game")]) await expect(kept).toBeVisible();
  for (const gone of [app.button("Share"), page.getByRole("tablist"), page.getByRole("grid")]) await expect(gone).toBeHidden();
});

test("an address that the browser refuses leaves no link to the table before", async ({ app, page }) => {
  await app.settled();
  await page.evaluate(() => (history.replaceState = () => { throw new DOMException("too long", "SecurityError"); }));
  await app.cell("Op1, r1").fill("7");
  await expect(page).toHaveURL(/#draft$/);
  await page.reload();
  await expect(app.cell("Op1, r1")).toHaveValue("7");
});

test("every released link opens, with its worst-case loss", async ({ app, site }) => {
  for (const file of readdirSync("tests/data/released")) {
    for (const { link, means } of Object.values(JSON.parse(readFileSync(`tests/data/released/${file}`, "utf8")))) {
      await app.page.goto(`${site.url}icon.svg`);
      await app.open(site.url + new URL(link).hash);
      await expect(app.page.locator("#confidence code").first()).toHaveText(means.alpha);
    }
  }
});
