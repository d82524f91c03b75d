// Sliders, the what-if chart and the map. Whatever they quote for some values is what the page shows there.
import { readFileSync } from "node:fs";
import { expect, PHONE, test, violations } from "./site.js";

const table = (name) => readFileSync(`examples/ethereum-${name}.csv`, "utf8");
const box = (app, name) => app.page.getByLabel(`Value of ${name}`);

async function set(app, values) {
  for (const [name, value] of Object.entries(values)) {
    if ((await box(app, name).inputValue()) === value) continue;
    const before = await app.page.locator("#edits").textContent();
    await box(app, name).fill(value);
    await box(app, name).press("Enter");
    await expect(app.page.locator("#edits")).not.toHaveText(before);
    await app.settled();
  }
}

test("a drag moves the bars, is one undo step, and travels in the link", async ({ app, page, stranger }) => {
  await app.paste(table("gas-limit"));
  await expect(app.bars.first()).toContainText("140M");
  await app.settled();
  const slider = page.getByRole("slider", { name: "Seconds into the slot" });
  await slider.hover();
  const { x, y, width, height } = await slider.boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width, y + height / 2, { steps: 8 });
  await expect(app.bars.first()).toContainText("234M");
  await page.mouse.move(x, y + height / 2, { steps: 8 });
  await expect(app.sentence).toContainText("safe up to 15.1M");
  await page.mouse.up();
  await app.settled();
  expect(await violations(page)).toEqual([]);

  const reader = await stranger(await app.copy(), PHONE);
  await expect(reader.page.locator("#edits")).toHaveText("Moved from the author's values: deadline from 6 to 4.");
  await reader.verified();
  await reader.page.getByRole("slider").tap();
  await expect(box(reader, "deadline")).toHaveValue("5.75");
  await reader.page.getByRole("slider").press("ArrowRight");
  await expect(reader.page.locator("#edits")).toContainText("to 5.8.");
  await reader.button("Back to 6").click();
  await expect(reader.bars.first()).toContainText("140M");
  await expect(reader.page.locator("#edits")).toBeEmpty();

  await app.button("Undo").click();
  await expect(box(app, "deadline")).toHaveValue("6");
});

test("every figure that is quoted for some values is what the page shows at them", async ({ app, page }) => {
  await app.paste(table("glamsterdam"));
  const confidence = page.locator("#confidence details p").first();
  await expect(confidence).toContainText("would add 1% to 69%. Among those, it is at most 5% only with deadline at 4 and state_a_year at 210 GiB or more.");
  await app.settled();
  const { lowest_at: lowest, highest_at: highest } = JSON.parse(await app.download("Download result as JSON")).answer.checks.assumptions;
  const typed = (values) => ({ deadline: String(Number(values.deadline.split("/").reduce((a, b) => a / b))), gas_a_second: `${values.gas_a_second / 1e6}M`, state_a_year: `${values.state_a_year / 2 ** 30} GiB` });
  await set(app, typed(lowest));
  await expect(app.bars.first()).toContainText("99%");
  await expect(app.sentence).toContainText("One gas number is enough");
  await set(app, typed(highest));
  await expect(app.sentence).toContainText("1.7× as much");

  await set(app, { deadline: "6", gas_a_second: "75M", state_a_year: "240 GiB" });
  await app.tab("What if");
  await app.unfold("Table of these values");
  const [, flip] = (await app.view.textContent()).match(/At ([\d.]+), more fee dimensions would add at most 5%/);
  const rows = await app.rows('How much fits as "deadline" varies').evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  for (const [deadline, ...shares] of [rows[2], rows[9], rows[20]]) {
    await set(app, { deadline });
    for (const [bar, share] of shares.slice(0, 2).entries()) await expect(app.bars.nth(bar).locator("b")).toHaveText(share);
  }
  await set(app, { deadline: flip });
  await expect(app.sentence).toContainText("One gas number is enough");

  await app.view.getByRole("combobox", { name: "Down" }).selectOption("state_a_year");
  const cell = app.chart("and state_a_year (down)").locator("text", { hasText: /^\s*\d+%\s*$/ }).nth(8);
  const gain = (await cell.textContent()).trim();
  await app.verified();
  await cell.hover({ force: true });
  await expect(page.getByRole("tooltip")).toContainText('"deadline" at 5.875 and "state_a_year" at 135 GiB');
  await cell.click({ force: true });
  await expect(box(app, "state_a_year")).toHaveValue("135 GiB");
  await expect(app.sentence).toContainText(`would fit ${gain} more`);
  await app.settled();
  expect(await violations(page)).toEqual([]);
});

test("a capacity gets a slider without any syntax, and a description stays text", async ({ app, page }) => {
  await app.tab("What if");
  await app.view.getByRole("combobox", { name: "Across" }).selectOption("r1");
  await expect(app.view.getByLabel("From", { exact: true })).toHaveValue("7.5");
  await app.view.getByLabel("From", { exact: true }).fill("0");
  await app.button("Give it a slider").click();
  await expect(page.getByRole("alert").first()).toContainText('With "r1_capacity" at 0');
  await app.button("Undo").click();
  await app.verified();
  await app.view.getByLabel("From", { exact: true }).fill("5");
  await app.button("Give it a slider").click();
  await expect(page.getByRole("slider", { name: "The capacity of r1" })).toHaveAttribute("min", "5");
  await app.shows("1.375×");

  await app.type((await app.text.inputValue()).replace("The capacity of r1", "<img src=x> **b**"));
  await expect(page.getByRole("slider", { name: "<img src=x> **b**" })).toBeVisible();
  await box(app, "r1_capacity").fill("lots");
  await box(app, "r1_capacity").press("Enter");
  await expect(page.locator(".toast")).toContainText("not a number");
  await box(app, "r1_capacity").fill("0");
  await box(app, "r1_capacity").press("Enter");
  await expect(page.locator(".toast")).toContainText("Type one from 5 to 30.");
  await expect(box(app, "r1_capacity")).toHaveValue("15");
  await app.shows("1.375×");
});
