// A user's tables: each is stored apart, and nothing displaces one.
import { readFileSync } from "node:fs";
import { App, TABLE_1, denseTable, expect, test, violations } from "./site.js";

const titled = (title) => `# ${title}\n${TABLE_1}`;
const listed = (page) => page.getByRole("list", { name: "Your tables" }).getByRole("link");
const storedCount = (page) => page.evaluate(() => localStorage.length);

async function anotherTab(app, fragment) {
  const other = new App(await app.page.context().newPage(), app.url);
  await other.page.goto(app.url + fragment);
  return other;
}

test("tables of two tabs are both kept, and a link or an example displaces none", async ({ app, page }) => {
  await app.bars.first().click();
  const second = await anotherTab(app, "#new");
  await second.text.fill(titled("Mine"));
  await second.shows("1.375×");
  await second.page.goto(`${app.url}icon.svg`);
  await second.page.close();
  await expect.poll(() => storedCount(page)).toBe(1);

  await app.cell("Op1, r1").fill("7");
  await app.example("Starknet");
  await page.getByRole("link", { name: "Chains", exact: true }).click();
  await expect(listed(page)).toHaveText([/^Four operations.*20\d\d.*4 rows: r1, r2/, /^Mine/]);
  expect(await violations(page)).toEqual([]);
  await page.getByRole("link", { name: "Use your data" }).first().click();
  await listed(page).filter({ hasText: "Mine" }).click();
  await expect(app.text).toHaveValue(titled("Mine"));
  await app.button("Undo").click();
  await expect(app.text).toHaveValue("");
});

test("two tabs that edit one table never overwrite each other", async ({ app, page }) => {
  await app.paste(titled("Shared"));
  await expect.poll(() => storedCount(page)).toBe(1);
  const second = await anotherTab(app, "");
  await second.cell("Op1, r1").fill("11");
  await expect.poll(() => page.evaluate(() => Object.values(localStorage).join())).toContain("Op1,11");
  await app.tab("Proof");
  await app.cell("Op2, r1").fill("12");
  await expect(page.locator(".toast")).toContainText("yours is now a copy");
  for (const [tab, cells] of [[app, ["2", "12"]], [second, ["11", "6"]]]) {
    await tab.page.reload();
    await expect(tab.cell("Op1, r1")).toHaveValue(cells[0]);
    await expect(tab.cell("Op2, r1")).toHaveValue(cells[1]);
  }
});

test("a pasted table is a new one, Back leads to the last, and each has its own undo", async ({ app, page }) => {
  await app.paste(titled("First"));
  await app.cell("Op1, r1").fill("7");
  await app.paste(titled("Second"));
  await expect(page.locator("#answer-title")).toHaveText("Second");
  await expect(app.button("Undo")).toBeDisabled();
  await page.goBack();
  await expect(app.cell("Op1, r1")).toHaveValue("7");
  await app.button("Undo").click();
  await expect(app.text).toHaveValue(titled("First"));
});

test("a deleted table can be restored, and a double click deletes only one", async ({ app, page }) => {
  for (const title of ["A", "B"]) {
    await app.paste(titled(title));
    await expect(page.locator("#answer-title")).toHaveText(title);
  }
  await page.getByRole("link", { name: "Chains", exact: true }).click();
  await app.button("Delete: B").dblclick();
  await expect(listed(page)).toHaveText([/^A/]);
  await app.button("Restore: B").click();
  await app.button("Delete: A").click();
  await page.reload();
  await expect(listed(page)).toHaveText([/^B/]);
  await page.goto(`${app.url}#table-0`);
  await expect(page.getByRole("alert")).toContainText("a table that this browser has not stored");
});

test("full storage is announced, costs no other table, and recovers when there is room", async ({ app, page }) => {
  await app.paste(`# Large\n${denseTable(300, 8)}`);
  await app.verified();
  await app.example("Four operations");
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size > 0; key++) {
      try {
        localStorage.setItem(`filler ${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.cell("Op1, r1").fill("7");
  await expect(page.locator("#storage")).toContainText("cannot store this table");
  await page.getByRole("link", { name: "Chains", exact: true }).click();
  await expect(listed(page)).toHaveText([/Not stored/, /^Large/]);
  await listed(page).first().click();
  await expect(app.cell("Op1, r1")).toHaveValue("7");
  await expect(page.locator("#storage")).toContainText("cannot store this table");
  await page.getByText("Your tables (2)").click();
  await app.button("Delete: Large").click();
  await expect(page.locator("#storage")).toBeHidden();
  await page.reload();
  await app.button("Undo").click();
  await expect(app.cell("Op1, r1")).toHaveValue("2");
});

test("what earlier releases stored is listed, opens with its undo steps, and moves with an edit", async ({ site, page }) => {
  const stored = (format) => readFileSync(`tests/data/format-${format}/storage.json`, "utf8");
  await page.goto(`${site.url}icon.svg`);
  await page.evaluate(([first, second]) => {
    localStorage.setItem("gasdim-1", first);
    for (const storage of [localStorage, sessionStorage]) storage.setItem(`gasdim-2 ${new URL("./", location.href).pathname}`, second);
  }, [stored(1), stored(2)]);
  const app = new App(page, site.url);
  await page.goto(`${site.url}#chains`);
  await expect(listed(page)).toHaveText([/^Starknet.*earlier version/, /earlier version/]);

  await listed(page).last().click();
  await expect(app.text).toHaveValue(TABLE_1.replace("Op1", "mine"));
  await expect(page.getByLabel("Block gas limit")).toHaveValue("30M");
  await app.button("Redo").click();
  await expect(app.text).toHaveValue(TABLE_1.replace("Op1", "undone"));
  for (let step = 0; step < 3; step++) await app.button("Undo").click();
  await expect(app.text).toHaveValue(TABLE_1);

  // That release kept one history, so a table of the user's may lie behind an example.
  await page.getByRole("link", { name: "Chains", exact: true }).click();
  await listed(page).filter({ hasText: "Starknet" }).click();
  await app.shows("5.518×");
  await app.button("Undo").click();
  await expect(app.text).toHaveValue(titled("Mine"));
  await page.reload();
  await page.getByRole("link", { name: "Chains", exact: true }).click();
  await expect(listed(page)).toHaveText([/^Mine.*20\d\d/, /20\d\d/]);
});

/** A seeded choice of a whole number below `count`. */
function chooser(seed) {
  return (count) => (seed = (seed * 48271) % 2147483647) % count;
}

const textOf = ({ title, rows }) => `# ${title}\noperation,a,b\n${rows.map((row) => `${row.join(",")}\n`).join("")}capacity,900,900\n`;

for (const seed of [1, 2]) {
  test(`random edits, pastes, undos and reloads follow a simple model (seed ${seed})`, async ({ app, page }) => {
    const below = chooser(7919 * seed);
    const tables = [];
    let open;
    let counter = 0;
    const newRow = () => [`n${++counter}`, ++counter, ++counter];
    const rows = () => open.states[open.at].rows;
    const step = (change) => {
      const state = structuredClone(open.states[open.at]);
      change(state.rows);
      open.states = [...open.states.slice(0, ++open.at), state];
    };
    const pasteAt = async (row, text) => {
      await app.paste(text, app.cell(`Name of row ${row + 3}`));
    };
    const actions = {
      async newTable() {
        open = { states: [{ title: `T${tables.length}x`, rows: [newRow(), newRow()] }], at: 0 };
        tables.push(open);
        await app.paste(textOf(open.states[0]));
      },
      async type() {
        // Keys in one cell join into one step, so a cell is typed in once.
        const row = rows().findIndex(([name]) => !open.typed?.includes(name));
        if (row < 0) return;
        open.typed = [...(open.typed?.slice(-1) ?? []), rows()[row][0]];
        const column = 1 + (open.at % 2);
        await app.cell(`${rows()[row][0]}, ${"ab"[column - 1]}`).fill(String(++counter));
        step((rows) => (rows[row][column] = counter));
        await actions.pasteRow();
      },
      async pasteRow() {
        const [row, cells] = [below(Math.min(rows().length + 1, 8)), newRow()];
        await pasteAt(row, cells.join(below(2) ? "," : "\t"));
        step((rows) => (rows[row] = cells));
      },
      async remove() {
        if (rows().length < 2) return;
        const row = below(rows().length);
        await app.cell(`Name of row ${row + 3}`).focus();
        await app.button("Remove row").click();
        step((rows) => rows.splice(row, 1));
      },
      async undo() {
        if (open.at === 0) return expect(app.button("Undo")).toBeDisabled();
        await app.button("Undo").click();
        open.at--;
      },
      async redo() {
        if (open.at === open.states.length - 1) return expect(app.button("Redo")).toBeDisabled();
        await app.button("Redo").click();
        open.at++;
      },
      pasteProse: () => app.paste("hello world"),
      reload: () => page.reload(),
      async switchTable() {
        open = tables[below(tables.length)];
        await page.getByRole("link", { name: "Chains", exact: true }).click();
        await expect(listed(page)).toHaveCount(tables.length);
        await listed(page).filter({ hasText: open.states[0].title }).click();
      },
    };
    const names = [...Object.keys(actions), "undo", "undo", "type"];
    for (const name of ["newTable", ...Array.from({ length: 45 }, () => names[below(names.length)])]) {
      await actions[name]();
      await expect(app.text, `after ${name}`).toHaveValue(textOf(open.states[open.at]));
      await expect(app.cell("Name of row 3")).toHaveValue(rows()[0][0]);
    }
  });
}
