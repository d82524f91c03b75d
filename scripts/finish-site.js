// Trunk's post-build hook. It puts the page's script and the chart of chains into index.html, writes the other
// pages, moves all code into a folder named after its content, and writes the service worker.
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { startEngine } from "./lib/engine.js";
import { home } from "./lib/home.js";
import { licences } from "./lib/licences.js";
import { MANUAL_PAGES, plainPage } from "./lib/manual.js";
import { pack } from "./lib/packing.js";
import { bundled, filled, minified, sha256, styles } from "./lib/pages.js";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this; use scripts/build.");

/** @param {string} name */
const read = (name) => readFileSync(join(site, name));

/** @returns {string[]} */
const files = () =>
  readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(site, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

// wasm-bindgen copies ASCII into wasm a character at a time. For a large table, its other way is far quicker.
for (const name of ["page.js", "engine.js", "importer.js"]) {
  const test = "if (realloc === undefined) {";
  if (!read(name).includes(test)) throw new Error(`${name} no longer passes text in the way that is patched here.`);
  writeFileSync(join(site, name), String(read(name)).replace(test, "if (realloc === undefined || arg.length > 10000) {"));
}

const script = bundled({
  stdin: { contents: `import page from ${JSON.stringify(join(site, "page.js"))}; import { start } from "./site/start.js"; start(page);`, resolveDir: "." },
  alias: { "gasdim-browser": resolve("site/browser.js") },
  define: { "import.meta.url": '""' },
  // wasm-bindgen names that module once for each import.
  logOverride: { "duplicate-object-key": "silent" },
});
rmSync(join(site, "page.js"));
appendFileSync(join(site, "collector.js"), readFileSync("site/collect-worker.js"));
const collecting = { SCRIPT: bundled({ entryPoints: ["site/collect.js"] }), STYLE: styles(["theme", "page", "collect"]) };
const chains = home(await startEngine(site));
if (process.env.TRUNK_PROFILE === "release") {
  for (const name of files().filter((name) => name.endsWith(".wasm"))) writeFileSync(join(site, name), pack(read(name)));
}
cpSync("examples", site, { recursive: true, filter: (path) => !path.endsWith(".json") });
cpSync("site/collect.html", join(site, "collect.html"));
for (const name of MANUAL_PAGES) writeFileSync(join(site, `${name}.html`), plainPage(readFileSync(`docs/${name}.md`, "utf8")));
writeFileSync(join(site, "licences.html"), plainPage(licences()));

// A new page must never meet an old cached worker, so the folder is named after all of the site.
const template = readFileSync("site/service-worker.js", "utf8");
const address = (process.env.GASDIM_SITE_URL ?? "").replace(/([^/])$/, "$1/");
const hashes = [...files().map(read), script, ...Object.values(collecting), chains, template, address].map(sha256);
const version = createHash("sha256").update(hashes.join()).digest("hex").slice(0, 16);
const folder = `app-${version}/`;
const code = files().filter((name) => /\.(js|wasm|csv)$/.test(name));
mkdirSync(join(site, folder));
for (const name of code) renameSync(join(site, name), join(site, folder, name));

// The collector needs a network anyway, and the preview is for a first visit. So neither the service worker nor a saved file holds them.
const offline = code.filter((name) => !/^(collector|preview)/.test(name));
const BUILD = JSON.stringify({ version, folder, files: offline });
const index = String(read("index.html")).replace(/<style[^>]*>([^]*?)<\/style>/g, (_, css) => `<style>${minified(css)}</style>`);
writeFileSync(join(site, "index.html"), filled(index, { SITE: encodeURI(address), CHAINS: chains, BUILD, SCRIPT: script }));
writeFileSync(join(site, "collect.html"), filled(String(read("collect.html")), { ...collecting, BUILD }, ["connect-src http: https:"]));

const build = {
  version,
  code: Object.fromEntries(offline.map((name) => [folder + name, sha256(read(folder + name))])),
  extras: files().filter((name) => /^icon|^manifest|^licences/.test(name) || MANUAL_PAGES.some((page) => name === `${page}.html`)),
};
writeFileSync(join(site, "service-worker.js"), template.replace(/^const BUILD = .*$/m, () => `const BUILD = ${JSON.stringify(build, null, 2)};`));
