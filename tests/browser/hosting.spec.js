import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { App, PATH, TABLE_1, chainTable, expect, test } from "./site.js";

test.use({ serviceWorkers: "allow" });

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);
const versionOf = (page) => page.locator('meta[name="gasdim-workers"]').getAttribute("content");

/** Another build of the site: the same output with changed workers, finished by the real post-build hook. */
function secondBuild(folder) {
  cpSync("dist", folder, { recursive: true });
  const app = readdirSync(folder).find((name) => name.startsWith("app-"));
  for (const name of readdirSync(join(folder, app))) renameSync(join(folder, app, name), join(folder, name));
  for (const name of [app, "service-worker.js"]) rmSync(join(folder, name), { recursive: true });
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const unfinished = page.replace(/default-src[^"]*/, "{{POLICY}}").replace(`"./${app}/"`, '"{{WORKERS}}"');
  writeFileSync(join(folder, "index.html"), unfinished.replaceAll(`${app}/`, ""));
  appendFileSync(join(folder, "solver_loader.js"), "\nself.secondBuild = true;");
  execFileSync("node", ["scripts/finish-site.js"], { env: { ...process.env, TRUNK_STAGING_DIR: folder } });
  return folder;
}

test("after one visit, everything works with the server stopped", async ({ app, site, context, stranger }) => {
  const author = await stranger(site.url, { permissions: ["clipboard-read", "clipboard-write"] });
  await author.text.fill(chainTable("starknet"));
  const link = await author.copy();
  await controlled(app.page);
  await site.stop();
  await expect(fetch(site.url)).rejects.toThrow();
  await (await context.newCDPSession(app.page)).send("Network.clearBrowserCache");

  const offline = await new App(await context.newPage(), site.url).open(link);
  await offline.shows("5.518×");
  await offline.example("Ethereum 2025 traffic");
  await expect(offline.page.locator("#outlook")).toContainText("1.70 with two");
  await offline.drop("tables.xlsx", readFileSync("tests/data/workbooks/two-tables.xlsx"));
  await offline.shows("1.375×");
  expect((await offline.download("Download as PNG: The game")).subarray(1, 4).toString()).toBe("PNG");
  expect(JSON.parse(await offline.download("Download result as JSON")).alpha).toBe("11/8");
  expect(offline.faults).toEqual([]);
});

test("a new deployment takes over whole, and keeps the input", async ({ app, page, site }, info) => {
  await controlled(page);
  const [old, next] = [await versionOf(page), secondBuild(info.outputPath("next"))];
  const update = () => page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.getRegistration()).update();
    await new Promise((done) => installing.addEventListener("statechange", () => /redundant|activated/.test(installing.state) && done()));
    return installing.state;
  });

  // While an upload is half done, the old version stays.
  const half = info.outputPath("half");
  cpSync(next, half, { recursive: true });
  writeFileSync(join(half, readdirSync(half).find((name) => name.startsWith("app-")), "details_bg.wasm"), "cut short");
  site.folders[PATH] = half;
  expect(await update()).toBe("redundant");

  site.folders[PATH] = next;
  expect(await update()).toBe("activated");
  await expect(page.getByText("A new version of gasdim is ready.")).toBeVisible();
  // The open tab still gets its own version's workers, although the server no longer has them.
  await app.drop("table.csv", Buffer.from(TABLE_1.replace("Op1", "mine")));
  await expect(app.cell("mine, r1")).toHaveValue("2");
  await app.cell("mine, r1").fill("3");

  // Until its search ends, the old page may still load a worker of its own.
  await app.searched();
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  await Promise.all([page.waitForEvent("load"), app.button("Reload").click()]);
  await app.verified();
  await expect(app.cell("mine, r1")).toHaveValue("3");
  const version = await versionOf(page);
  expect(version).not.toBe(old);
  expect(requested).toContain(new URL(`${version}solver_loader.js`, site.url).href);
  expect(requested.filter((url) => url.includes(old.slice(1)))).toEqual([]);
  expect(await page.workers().find((worker) => worker.url().includes("solver")).evaluate(() => self.secondBuild)).toBe(true);
  await expect.poll(() => page.evaluate(async () => (await caches.keys()).length)).toBe(1);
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
  await app.open(`${site.origin}/`);
  await app.shows("1.375×");
});

test("from a file, without WebAssembly, or without its code, it says what to do", async ({ page, site }) => {
  await page.goto(pathToFileURL(resolve("dist/index.html")).href);
  await expect(page.getByRole("status")).toContainText("python3 -m http.server");
  await page.route("**/*.wasm", (route) => route.abort());
  await page.goto(site.url);
  await expect(page.getByRole("status")).toContainText("gasdim could not be loaded.");
  await page.addInitScript(() => delete window.WebAssembly);
  await page.reload();
  await expect(page.getByRole("status")).toContainText("gasdim needs WebAssembly");
});
