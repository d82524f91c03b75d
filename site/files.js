// The app's code and examples. Each is fetched at most once, or taken from the saved file that the page is.
import { XzReadableStream } from "xz-decompress";

/**
 * @typedef {{site: string, scenario: string, files: Record<string, string>, log?: string}} Saved
 * What `Save as one file` adds to the page. Files and the log are gzipped, in base64.
 */

/** @param {string} id */
const data = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

/** @type {{version: string, folder: string, files: string[]}} */
export const build = data("build");
/** @type {Saved | null} */
export const saved = data("saved");

/** Milliseconds to wait before each further attempt, and for the next bytes of a download. */
const PAUSES = [500, 1500, 3000];
const STALL = 15_000;

/** @type {Map<string, Promise<Blob>>} */
export const loaded = new Map();
/** @type {Map<string, Promise<WebAssembly.Module>>} */
const modules = new Map();

/** @param {string} base64 */
export function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Blob([bytes]);
}

/**
 * @param {string} name
 * @returns {Promise<Blob>}
 */
async function fetchOnce(name) {
  const control = new AbortController();
  let timer = setTimeout(() => control.abort(), STALL);
  try {
    const response = await fetch(build.folder + name, { signal: control.signal });
    // Some hosts answer for a missing file with a page.
    const isPage = response.headers.get("Content-Type")?.startsWith("text/html");
    if (!response.ok || !response.body || isPage) throw new Error(`${name} is not there.`);
    const [reader, parts] = [response.body.getReader(), /** @type {BlobPart[]} */ ([])];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      parts.push(part.value);
      clearTimeout(timer);
      timer = setTimeout(() => control.abort(), STALL);
    }
    return new Blob(parts);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {string} name
 * @returns {Promise<Blob>}
 */
async function get(name) {
  if (saved) return new Response(decoded(saved.files[name]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  for (const pause of PAUSES) {
    try {
      return await fetchOnce(name);
    } catch {
      await new Promise((resume) => setTimeout(resume, pause));
    }
  }
  return fetchOnce(name);
}

/**
 * A failure is forgotten after a moment, so that the next edit tries again.
 * @template T
 * @param {Map<string, Promise<T>>} known
 * @param {string} name
 * @param {() => Promise<T>} make
 */
function once(known, name, make) {
  const result = known.get(name) ?? make();
  if (!known.has(name)) result.catch(() => setTimeout(() => known.delete(name), 500));
  known.set(name, result);
  return result;
}

/** @param {string} name */
export const load = (name) => once(loaded, name, () => get(name));

/** @param {string} program packed by scripts/lib/packing.js, except while the site is being worked on */
async function compile(program) {
  const module = await WebAssembly.compile(await (await load(`${program}_bg.wasm`)).arrayBuffer());
  const [packed] = WebAssembly.Module.customSections(module, "xz");
  return packed ? WebAssembly.compile(await new Response(new XzReadableStream(new Blob([packed]).stream())).arrayBuffer()) : module;
}

/** @param {string} program */
export const compiled = (program) => once(modules, program, () => compile(program));

/** Every copy of a program runs the one module, which comes as its first message. */
const BOOT = `
onmessage = ({ data }) => wasm_bindgen({ module_or_path: data }).catch((error) => setTimeout(() => { throw error; }));`;

/** @type {Map<string, Promise<string>>} */
const scripts = new Map();

/** @param {string} program */
export function fetchProgram(program) {
  const script = async () => URL.createObjectURL(new Blob([await load(`${program}.js`), BOOT], { type: "text/javascript" }));
  return Promise.all([once(scripts, program, script), compiled(program)]);
}

/**
 * @param {string} program
 * @returns {Promise<Worker>} its first message says that it is ready
 */
export async function newWorker(program) {
  const [script, module] = await fetchProgram(program);
  const worker = new Worker(script, { name: program });
  worker.postMessage(module);
  return worker;
}
