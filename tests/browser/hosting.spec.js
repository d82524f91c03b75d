import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { App, PATH, TABLE_1, chainTable, expect, test } from "./site.js";

test.use({ serviceWorkers: "allow" });

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);
const versionOf = async (page) => JSON.parse(await page.locator("#build").textContent()).version;
const NEXT = "0123456789abcdef";

/** Another build of the site, with a changed engine. */
function secondBuild(site, old, folder) {
  cpSync(site.folders[PATH], folder, { recursive: true });
  renameSync(join(folder, `app-${old}`), join(folder, `app-${NEXT}`));
  const engine = join(folder, `app-${NEXT}`, "engine.js");
  const hash = () => createHash("sha256").update(readFileSync(engine)).digest("base64");
  const before = hash();
  appendFileSync(engine, "\nself.secondBuild = true;");
  for (const file of ["index.html", "service-worker.js"].map((name) => join(folder, name))) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(old, NEXT).replace(before, hash()));
  }
  return folder;
}

const update = (page) =>
  page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.getRegistration()).update();
    await new Promise((done) => installing.addEventListener("statechange", () => /redundant|activated/.test(installing.state) && done()));
    return installing.state;
  });

test("after one visit, everything works with the server stopped", async ({ app, site, context, stranger }) => {
  const author = await stranger(`${site.url}#new`, { permissions: ["clipboard-read", "clipboard-write"] });
  await author.text.fill(chainTable("starknet"));
  const link = await author.copy();
  await controlled(app.page);
  await site.stop();
  await expect(fetch(site.url)).rejects.toThrow();
  await (await context.newCDPSession(app.page)).send("Network.clearBrowserCache");

  const offline = await new App(await context.newPage(), site.url).open(link);
  await offline.shows("5.518×");
  await offline.example("ethereum-eip8011");
  await expect(offline.sentence).toContainText("would fit 2.0× as much");
  await offline.drop("tables.xlsx", readFileSync("tests/data/workbooks/two-tables.xlsx"));
  await offline.shows("1.375×");
  expect((await offline.download("PNG", "Save: How much")).subarray(1, 4).toString()).toBe("PNG");
  expect(JSON.parse(await offline.download("Download result as JSON")).alpha).toBe("11/8");
  expect(offline.faults).toEqual([]);
});

test("a link's first screen fetches only what it needs, and no code is ever fetched twice", async ({ site, page, request }) => {
  const [link] = (await (await request.get(site.url)).text()).match(/#v2-starknet-sequencer\.\w+/);
  const code = () => site.requests.filter((path) => path.includes("/app-")).map((path) => path.split("/").pop());
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.exposeFunction("held", () => held);
  await page.addInitScript(() => {
    const register = navigator.serviceWorker.register.bind(navigator.serviceWorker);
    navigator.serviceWorker.register = (...all) => window.held().then(() => register(...all));
  });
  await (await new App(page, site.url).open(site.url + link)).settled();
  expect(code().sort()).toEqual(["engine.js", "engine_bg.wasm", "page_bg.wasm", "preview.js", "preview_bg.wasm", "starknet-sequencer.csv"]);
  release();
  await controlled(page);
  expect(code()).toContain("importer_bg.wasm");
  expect(code()).toEqual([...new Set(code())]);
});

test("a new deployment takes over whole, and an open tab keeps its version and its input", async ({ app, page, site, context }, info) => {
  await controlled(page);
  const next = secondBuild(site, await versionOf(page), info.outputPath("next"));

  // While an upload is half done, the old version stays.
  const half = info.outputPath("half");
  cpSync(next, half, { recursive: true });
  writeFileSync(join(half, `app-${NEXT}`, "engine_bg.wasm"), "cut short");
  site.folders[PATH] = half;
  expect(await update(page)).toBe("redundant");

  site.folders[PATH] = next;
  expect(await update(page)).toBe("activated");
  await expect(page.getByText("A new version of gasdim is ready.")).toBeVisible();
  const second = await new App(await context.newPage(), site.url).open();
  await second.settled();
  expect(await versionOf(second.page)).toBe(NEXT);
  await second.page.close();
  // The first tab still gets its own version's file reader, although the server no longer has it.
  await app.drop("table.csv", Buffer.from(TABLE_1.replace("Op1", "mine")));
  await expect(app.cell("mine, r1")).toHaveValue("2");
  await app.cell("mine, r1").fill("3");

  await Promise.all([page.waitForEvent("load"), app.button("Reload").click()]);
  await app.settled();
  await expect(app.cell("mine, r1")).toHaveValue("3");
  expect(await versionOf(page)).toBe(NEXT);
  expect(await page.workers()[0].evaluate(() => self.secondBuild)).toBe(true);
  await expect.poll(() => page.evaluate(async () => (await caches.keys()).length)).toBe(1);
});

test("a host that recompresses the icons stops neither offline use nor upgrades", async ({ page, site }, info) => {
  site.host.intercept = (path, response) => path.endsWith(".png") && Boolean(response.end("other bytes"));
  await new App(page, site.url).open();
  await controlled(page);
  site.folders[PATH] = secondBuild(site, await versionOf(page), info.outputPath("next"));
  expect(await update(page)).toBe("activated");
});

test("a site that moves behind a redirect takes its visitors along", async ({ app, page, site }) => {
  await controlled(page);
  await app.cell("Op1, r1").fill("7");
  await app.settled();
  await expect(page).toHaveURL(await app.copy());
  site.folders["/moved/"] = site.folders[PATH];
  site.host.intercept = (path, response) =>
    path.startsWith(PATH) && Boolean(response.writeHead(301, { Location: path.replace(PATH, "/moved/").replace("index.html", "") }).end());
  await page.reload();
  await expect(page.getByText("This site has moved.")).toBeVisible();
  await app.button("Reload").click();
  await expect(page).toHaveURL(/\/moved\/#v2-/);
  await expect(app.text).toHaveValue(/Op1,7,1/);
});

for (const [what, status, body, delay] of [["removed", 404, "Nothing is here", 0], ["replaced", 200, "Another project", 0], ["replaced on a slow host", 200, "Another project", 900]]) {
  test(`the service worker lets go of a site that was ${what}`, async ({ app, page, site }) => {
    await controlled(app.page);
    site.host.intercept = (_, response) => Boolean(setTimeout(() => response.writeHead(status, { "Content-Type": "text/html" }).end(body), delay));
    await page.reload();
    await expect(page.locator("body")).toHaveText(body);
    expect(await page.evaluate(async () => [(await navigator.serviceWorker.getRegistrations()).length, await caches.keys()])).toEqual([0, []]);
  });
}

test("a host that is down does not end offline use", async ({ app, page, site }) => {
  await controlled(page);
  site.host.intercept = (_, response) => Boolean(response.writeHead(503).end("Try later"));
  await page.reload();
  await app.shows("1.375×");
});

test("the footer leads to the licences of the code and the credits of the data", async ({ page, site }) => {
  await page.goto(site.url);
  await page.getByRole("link", { name: "Licences and credits" }).click();
  for (const words of ["minilp", "leptos", "Greg Johnston", "xz-decompress", "Apache License", "starkware-libs/sequencer"]) {
    await expect(page.locator("article")).toContainText(words);
  }
});

test("two copies on one origin each keep their own table", async ({ app, page, site, context }) => {
  site.folders["/other/"] = site.folders[PATH];
  await app.type("typed into the first copy");
  await page.goto(`${site.url}icon.svg`);
  const later = new App(await context.newPage(), site.url);
  await later.page.goto(`${site.origin}/other/`);
  await later.page.waitForFunction(() => !document.getElementById("start-message"));
  await expect(later.page.locator("#home")).toBeVisible();
  await later.page.goto(site.url);
  await expect(later.text).toHaveValue("typed into the first copy");
});

test("a failed download is tried again, and one that keeps failing is named", async ({ page, site, stranger }) => {
  let failures = 1;
  site.host.intercept = (path, response) => path.endsWith("engine_bg.wasm") && failures-- > 0 && Boolean(response.writeHead(503).end());
  const link = await (await new App(page, site.url).open()).copy();
  expect(failures).toBeLessThan(0);

  failures = Infinity;
  // A service worker could keep the file reader from before it starts to fail.
  const reader = await stranger(link, { serviceWorkers: "block" });
  await expect(reader.page.getByRole("alert")).toContainText("A part of gasdim could not be downloaded.");
  site.host.intercept = (path, response) => path.endsWith("importer_bg.wasm") && Boolean(response.writeHead(503).end());
  await reader.page.reload();
  await reader.verified();
  await reader.drop("table.csv", Buffer.from(TABLE_1));
  await expect(reader.page.locator(".toast")).toContainText("gasdim's file reader could not be downloaded.");
});

test("the policy allows only the site's own origin and hashed scripts", async ({ page, site }) => {
  await new App(page, site.url).open();
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  const sources = policy.split(/;? /).filter((word) => !/^[a-z-]+$/.test(word) && !word.startsWith("'sha256-"));
  expect(new Set(sources)).toEqual(new Set(["'self'", "'wasm-unsafe-eval'", "blob:", "'none'"]));
  const ran = await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
    return window.ran ?? false;
  });
  expect(ran).toBe(false);
});

test("it is installable, has a preview card, and its archive runs from the root", async ({ app, page, site, context, request }, info) => {
  const { errors, data } = await (await context.newCDPSession(page)).send("Page.getAppManifest");
  expect(errors).toEqual([]);
  const card = await page.locator('meta[property="og:image"]').getAttribute("content");
  for (const [file, width] of [[card.split("/").pop(), 1200], ...JSON.parse(data).icons.slice(0, 2).map((icon) => [icon.src, parseInt(icon.sizes)])]) {
    expect((await (await request.get(site.url + file)).body()).readUInt32BE(16)).toBe(width);
  }
  site.folders["/"] = info.outputPath();
  execFileSync("tar", ["-xzf", "gasdim-site.tar.gz", "-C", info.outputPath()]);
  await (await new App(page, `${site.origin}/`).open()).shows("1.375×");
  expect(app.faults).toEqual([]);
});

test("from a file, without WebAssembly, or without its code, it says what to do", async ({ page, site }) => {
  await page.goto(pathToFileURL(resolve(site.folders[PATH], "index.html")).href);
  await expect(page.locator("#start-message")).toContainText("python3 -m http.server");
  await page.route("**/*.wasm", (route) => route.abort());
  await page.goto(site.url);
  await expect(page.locator("#start-message")).toContainText("gasdim could not be loaded.");
  await page.addInitScript(() => delete window.WebAssembly);
  await page.reload();
  await expect(page.locator("#start-message")).toContainText("gasdim needs WebAssembly");
});
