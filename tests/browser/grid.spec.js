import { expect, test, violations } from "./site.js";

/** Types words, and presses the keys that are named between them. */
async function keys(page, line) {
  for (const word of line.split(" ")) await (/^[A-Z]/.test(word) ? page.keyboard.press(word) : page.keyboard.type(word));
}

async function newTable(app) {
  await app.page.getByRole("link", { name: "Use your data" }).click();
  await expect(app.text).toBeFocused();
  await app.button("New table").press("Enter");
  await expect(app.cell("Name of row 3")).toBeFocused();
}

test("a table of four operations and three resources is typed by keyboard alone", async ({ app, page }) => {
  await newTable(app);
  expect(await violations(page)).toEqual([]);
  await keys(page, "transfer Tab 21 Tab 5 Enter");
  await expect(app.text).toHaveValue("operation,compute,storage\ntransfer,21,5\n");
  await expect(app.cell("Name of row 4")).toBeFocused();
  await keys(page, "Control+Home Tab cpu Tab disk Tab net Enter");
  await keys(page, "Tab 100 Tab 10 Tab 50 Tab Tab Tab Tab 1 Enter");
  await keys(page, "swap Tab 90 Tab 0 Tab 2 Enter store Tab 1 Tab 9 Tab 0 Tab post Tab 0 Tab 0 Tab 40 Enter");
  await expect(app.text).toHaveValue("operation,cpu,disk,net\ntransfer,21,5,1\nswap,90,0,2\nstore,1,9,0\npost,0,0,40\ncapacity,100,10,50\n");
  await expect(page.locator("#summary")).toHaveText("Read 4 operations and 3 resources.");
  await app.shows("2.94");

  // Enter on the blank row adds nothing, and both Tab and Escape lead out.
  await keys(page, "Enter Tab Tab Tab Tab");
  await expect(app.button("Add row")).toBeFocused();
  await app.cell("swap, cpu").focus();
  await keys(page, "Escape Tab");
  await expect(page.getByLabel("switched on")).toBeFocused();
  await expect(page.locator("#summary")).toHaveText("Read 4 operations and 3 resources.");
});

test("a row that is typed as the capacities becomes them", async ({ app, page }) => {
  await newTable(app);
  await keys(page, "a Tab 1 Tab 0 Enter b Tab 0 Tab 1 Enter capacity Tab 5 Tab 7 Enter");
  await expect(app.text).toHaveValue("operation,compute,storage\na,1,0\nb,0,1\ncapacity,5,7\n");
  await app.shows("2.000×");
});

test("the editor has room for eight resources, groups digits, and changes its width", async ({ app, page }) => {
  await page.setViewportSize({ width: 1920, height: 1000 });
  await app.example("Starknet");
  await expect(app.cell("Capacity, l1_gas")).toBeInViewport({ ratio: 1 });
  await expect(app.cell("Capacity, sierra_gas").locator("..")).toHaveAttribute("data-shown", "5,000,000,000");
  const width = async () => (await page.locator(".editor").boundingBox()).width;
  const [before, divider] = [await width(), page.getByRole("separator", { name: "Width of the editor" })];
  await divider.hover();
  await page.mouse.down();
  await page.mouse.move(700, 400);
  await page.mouse.up();
  expect(await width()).toBeLessThan(before - 200);
  await divider.press("ArrowRight");
  await expect(divider).toHaveAttribute("aria-valuenow", "39");

  await page.setViewportSize({ width: 768, height: 1000 });
  expect((await page.locator(".grid").boundingBox()).y).toBeLessThan(300);
});
