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

test("a forum post renders, fits, and links back", async ({ app, page, stranger }) => {
  await app.example("Polkadot Asset Hub");
  await app.searched();
  const post = await app.copy("Copy forum post");
  expect(post.length).toBeLessThanOrEqual(32_000);
  const { links, tables, text } = await rendered(page, post);
  expect(text).toMatch(/50% of a block unused.*1\.999×.*Shortened for this post: 791 rows left out.*Assumptions/s);
  expect(tables.at(-1).at(-1)).toEqual(["capacity", "1700000000000", "8912896", ""]);
  expect(links).toHaveLength(1);
  await (await stranger(links[0])).shows("1.999×");
});

test("markup in labels stays text in the page, the charts, the post and CSV", async ({ app, page, stranger }) => {
  const title = "<img src=x onerror=alert(1)> **b** [x](https://evil.example)";
  const names = ["</text><script>alert(1)</script>", "a|b `c` @all www.evil.example", "=HYPERLINK(1)", "&amp; _d_ ![e](f)"];
  const table = names.reduce((text, name, at) => text.replace(`Op${at + 1}`, name), TABLE_1.replace("r1", "<i>r</i>"));
  await app.paste(table);
  await page.getByLabel("Title", { exact: true }).pressSequentially(title);
  await page.getByLabel("Notes").fill("<style>*{color:red}</style>\n# not a heading");

  const reader = await stranger(await app.copy());
  await expect(reader.page.locator("#answer-title")).toHaveText(title);
  await expect(reader.chart("operation player's strategy")).toContainText(names[0]);
  for (const tab of TABS) {
    await reader.tab(tab);
    await expect(reader.page.locator("main :is(img, script, style, i)")).toHaveCount(0);
  }

  const post = await rendered(page, await app.copy("Copy forum post"));
  const allowed = ["h2", "h3", "p", "strong", "em", "code", "ul", "li", "table", "thead", "tbody", "tr", "th", "td", "a"];
  expect(post.tags.filter((tag) => !allowed.includes(tag))).toEqual([]);
  expect([post.title, post.links.length]).toEqual([title, 1]);
  expect(post.tables.at(-1)).toEqual(table.trim().split("\n").map((line) => line.split(",")));

  expect(String(await app.download("Download as CSV: The game"))).toContain("\n'=HYPERLINK(1),");
  const svg = String(await app.download("Download as SVG: The operation player's strategy"));
  const tags = await page.evaluate((svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((e) => e.localName), svg);
  expect([...new Set(tags)]).toEqual(["svg", "rect", "text"]);
});

test("charts, tables, the result and the scenario download", async ({ app, page }) => {
  await app.example("Starknet");
  await app.searched();
  const svg = String(await app.download("Download as SVG: Loss by number of fee dimensions"));
  expect(svg).toMatch(/^<svg width="690".*Loss by number of fee dimensions.*Starknet · gasdim.*5\.52/s);
  const png = await app.download("Download as PNG: Loss by number of fee dimensions");
  expect([png.subarray(1, 4).toString(), png.readUInt32BE(16), png.length > 20_000]).toEqual(["PNG", 1380, true]);
  expect(String(await app.download("Download as CSV: The game")).trim().split("\n")).toHaveLength(43);
  const result = JSON.parse(await app.download("Download result as JSON"));
  expect(result.alpha).toBe("37517592340255002975846046841/6799618149670463113216000000");
  expect([result.certificate.prices.length, result.design.alpha]).toEqual([8, "5007085694488189/1604754764800000"]);

  await app.tab("What if");
  const scenario = await app.download("Download scenario file");
  await app.paste(TABLE_1);
  await app.tab("Audit");
  await app.drop("scenario.json", scenario);
  await app.shows("5.518×");
  await expect(page.getByRole("tab", { selected: true })).toHaveText("What if");
});

test("the page says where a link will not fit", async ({ app, page }) => {
  await app.example("Ethereum opcodes");
  await app.cell("ADD, State").fill("17");
  await expect(app.text).toHaveValue(/ADD,3,0,17/);
  expect((await app.copy()).length).toBeLessThan(2000);
  await expect(page.locator("#link-length")).toContainText("It fits in Discord, Telegram and a Discourse post.");
  await app.paste(denseTable(150, 8));
  await expect(page.locator("#link-length")).toContainText("It will not fit in Discord: share the scenario file there instead.");
});

test("without a clipboard, the link is shown to copy by hand", async ({ app, page }) => {
  await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await app.button("Copy link").click();
  await expect(page.getByLabel("The browser would not copy this")).toHaveValue(/#v1-/);
});

test("in print, the results stay and the controls go", async ({ app, page }) => {
  await page.emulateMedia({ media: "print" });
  for (const kept of [app.figures, app.chart("The game:"), app.table("The game")]) await expect(kept).toBeVisible();
  for (const gone of [app.button("Copy link"), page.getByRole("tablist"), app.text]) await expect(gone).toBeHidden();
});
