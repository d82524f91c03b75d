import { PHONE, TABS, caseTable, expect, test, violations } from "./site.js";

/** The labels that reach past their chart's left or right edge. */
function cutLabels(page) {
  return page.locator(".chart text").evaluateAll((labels) => {
    const isCut = (label) => {
      const [own, chart] = [label.getBoundingClientRect(), label.ownerSVGElement.getBoundingClientRect()];
      return own.left < chart.left - 1 || own.right > chart.right + 1;
    };
    return labels.filter(isCut).map((label) => label.textContent);
  });
}

for (const [colorScheme, width] of [["light", 1280], ["dark", 390]]) {
  test.describe(`${colorScheme}, ${width} pixels wide`, () => {
    test.use({ colorScheme, viewport: { width, height: 850 } });

    test("no view breaks an axe-core rule or overflows the screen", async ({ app, page }) => {
      const check = async (what) => {
        expect(await violations(page), what).toEqual([]);
        expect(await page.evaluate(() => document.documentElement.scrollWidth), what).toBeLessThanOrEqual(width);
        await expect.poll(() => page.locator(".chart:empty").evaluateAll((charts) => charts.filter((chart) => chart.checkVisibility()).length)).toBe(0);
        expect(await cutLabels(page), what).toEqual([]);
      };
      await page.getByRole("link", { name: "Chains" }).click();
      await check("the opening page");
      await page.getByRole("link", { name: "Use your data" }).click();
      await check("a blank table");
      await app.example("ethereum-opcodes-prague");
      await page.locator("#design").getByRole("button", { name: "State" }).click();
      await app.tab("Traffic");
      await app.addFrequencies(172);
      await page.getByLabel("Let each share vary").fill("20");
      await app.shows("Worst mix in the range");
      await app.settled();
      for (const tab of TABS) {
        await app.tab(tab);
        await app.unfoldAll();
        await check(tab);
      }
      await app.button("Share").click();
      await check("the menu");
      await page.keyboard.press("Escape");
      await app.paste(caseTable("underpriced"));
      await app.todaysRules();
      await expect(app.view).toContainText("Not safe");
      await check("unsafe prices");
      await app.type("operation,a,notes\nx,-1,hello\ncapacity,1");
      await expect(page.locator("#verdict")).toHaveText("Out of date");
      await check("errors");
      await page.goto(`${app.url}#v1-cut`);
      await expect(page.getByRole("alert")).toContainText("cut short");
      await check("a damaged link");
    });
  });
}

test("a view that waits for its worker can still be read", async ({ app, page }) => {
  await app.settled();
  await page.evaluate(() => (Worker.prototype.postMessage = () => {}));
  await page.getByRole("tab", { name: "Proof" }).click();
  await expect(app.view).toHaveAttribute("aria-busy", "true");
  await expect(app.view).toHaveClass("outdated");
  expect(await violations(page)).toEqual([]);
});

test("on a phone the editor is one tap from the answer", async ({ app, stranger }) => {
  await app.example("Starknet");
  const phone = await stranger(await app.copy(), PHONE);
  await phone.shows("5.518×");
  await expect(phone.page.getByRole("grid")).toBeHidden();
  await phone.button("Edit the table").tap();
  await expect(phone.cell("Capacity, sierra_gas")).toBeInViewport();
});

test("the keyboard reaches the examples, every view and the grid, and results are announced", async ({ app, page }) => {
  const tabTo = async (target) => {
    for (let presses = 0; presses < 60 && !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      await page.keyboard.press("Tab");
    }
    await expect(target).toBeFocused();
  };
    const press = async (target) => {
    await tabTo(target);
    await page.keyboard.press("Enter");
  };
  await page.getByRole("link", { name: "Chains" }).press("Enter");
  await press(page.getByRole("link", { name: "Starknet" }));
  await expect(page.locator('[aria-live="polite"]')).toContainText("The rules have eight limits");
  await app.settled();
  await press(app.button("Edit the table"));
  await tabTo(app.cell("Cairo step, sierra_gas"));
  await page.keyboard.press("Escape");
  await press(app.bars.nth(3));
  await expect(page.locator("#standing")).toContainText("three-way");
  await tabTo(page.getByRole("tab", { selected: true }));
  for (const name of ["What if", "Equilibrium", "Traffic", "Proof"]) {
    await page.keyboard.press("ArrowRight");
    await expect(page.getByRole("tab", { name, selected: true })).toBeFocused();
  }
  await app.button("Share").press("Enter");
  await tabTo(app.button("Download scenario file"));
});
