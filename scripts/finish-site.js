// Trunk's post-build hook: names the workers by their content, and writes the Content-Security-Policy
// and the service worker.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this; use scripts/build.");

/** @param {string | Buffer} content */
const integrity = (content) => `sha256-${createHash("sha256").update(content).digest("base64")}`;

/** @param {string} name */
const read = (name) => readFileSync(join(site, name));

/** @param {(string | Buffer)[]} contents */
const shortHash = (contents) => createHash("sha256").update(contents.map(integrity).join()).digest("hex").slice(0, 16);

/** @returns {string[]} */
const files = () =>
  readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(site, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

// Neither the workers' names nor wasm-bindgen's snippets folder follow their content, so a new page
// could meet an old cached copy. All code therefore moves into one folder named after all of the site.
const template = readFileSync("site/service-worker.js", "utf8");
const address = (process.env.GASDIM_SITE_URL ?? "").replace(/([^/])$/, "$1/");
const version = shortHash([...files().map(read), template, address]);
const folder = `app-${version}`;
let page = read("index.html").toString();
const code = readdirSync(site).filter((name) => /\.(js|wasm|css)$|^snippets$/.test(name));
mkdirSync(join(site, folder));
for (const name of code) {
  renameSync(join(site, name), join(site, folder, name));
  page = page.replaceAll(`./${name}`, `./${folder}/${name}`);
}

const inline = [...page.matchAll(/<script[^>]*>([^]*?)<\/script>/g)].map((match) => `'${integrity(match[1])}'`);
const policy = [
  "default-src 'self'",
  `script-src 'self' 'wasm-unsafe-eval' ${inline.join(" ")}`,
  // A chart becomes a PNG by way of an image that the page itself made.
  "img-src 'self' blob:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
page = page
  .replace(/ *<!--.*-->\n/, "")
  .replace("{{POLICY}}", policy)
  .replace("{{WORKERS}}", `./${folder}/`)
  .replace("{{SITE}}", () => encodeURI(address));
writeFileSync(join(site, "index.html"), page);

const cached = files().filter((name) => name !== "index.html" && name !== "card.png");
const build = { version, files: Object.fromEntries(cached.map((name) => [name, integrity(read(name))])) };
writeFileSync(join(site, "service-worker.js"), template.replace(/^const BUILD = .*$/m, () => `const BUILD = ${JSON.stringify(build, null, 2)};`));
