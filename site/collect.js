// The page that collects a log from a node. It alone may contact other origins, so it reads nothing from its
// own address, and opens no link or file. The node's address stays in its box and in the worker.
import { keepLog, keepModel, lastLog, takeModel } from "./collected.js";
import { compiled, load } from "./files.js";

/** @typedef {{first: number, last: number, next: number, bytes: number, transactions: number}} Progress */

/** The most that the page can open. See docs/logs.md. */
const MAX_TRANSACTIONS = 3_000_000;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {number} number */
const grouped = (number) => number.toLocaleString("en-US");

/** @type {Worker | undefined} */
let worker;
/** Counts the presses, to tell a download that ends after Stop. */
let presses = 0;
/** The rows so far, and the progress that they go with, as JSON. A stopped run goes on from these. */
const kept = { rows: /** @type {Blob[]} */ ([]), bytes: 0, progress: "" };
/** What the user came to put on other blocks, if anything. */
const model = takeModel();

function forgetRows() {
  Object.assign(kept, { rows: [], bytes: 0, progress: "" });
}

/** @returns {{blocks: object, flag: string} | undefined} */
function wantedBlocks() {
  const ends = input("blocks").value.replace(/[,_\s]/g, "").split(/\.\.|to|-|–/);
  if (ends.length > 2 || !ends.every((end) => /^\d{1,15}$/.test(end))) return undefined;
  const [first, last] = ends.map(Number);
  if (ends.length === 1) return first > 0 ? { blocks: { Last: first }, flag: `--last ${first}` } : undefined;
  return first <= last ? { blocks: { Range: [first, last] }, flag: `--blocks ${first}..${last}` } : undefined;
}

/** @param {boolean} isRunning */
function showRunning(isRunning) {
  element("running").hidden = !isRunning;
  element("start").hidden = isRunning;
  element("start-over").hidden = isRunning || !kept.progress;
  /** @type {HTMLFieldSetElement} */ (element("job")).disabled = isRunning;
  element(isRunning ? "stop" : "start").focus();
}

/**
 * @param {string} failure
 * @param {boolean} needsCommandLine
 */
function stop(failure = "", needsCommandLine = false) {
  presses += 1;
  worker?.terminate();
  showRunning(false);
  element("failure").textContent = failure;
  element("command-line").hidden = !needsCommandLine;
  element("status").textContent = kept.bytes > 0 ? `Stopped at ${summary()}. Collect goes on from there, and Start over drops these rows.` : "";
}

function summary() {
  const { first, last, next, transactions } = /** @type {Progress} */ (JSON.parse(kept.progress));
  return `${grouped(next - first)} of ${grouped(last - first + 1)} blocks, with ${grouped(transactions)} transactions`;
}

/** @param {{rows: string, progress: string}} report */
function keep({ rows, progress }) {
  const { first, last, next, bytes, transactions } = /** @type {Progress} */ (JSON.parse(progress));
  kept.rows.push(new Blob([rows]));
  // A reorganisation takes rows back.
  if (bytes < kept.bytes + rows.length) kept.rows = [new Blob(kept.rows).slice(0, bytes)];
  Object.assign(kept, { bytes, progress });
  Object.assign(element("progress"), { max: last - first + 1, value: next - first });
  element("count").textContent = summary();
  if (rows) element("status").textContent = "";
  if (transactions > MAX_TRANSACTIONS) stop(`The page can open ${grouped(MAX_TRANSACTIONS)} transactions at most.`, true);
}

/** @param {File | undefined} log */
function offer(log) {
  if (!log) return;
  Object.assign(element("download"), { href: URL.createObjectURL(log), download: log.name });
  element("last-name").textContent = log.name;
  element("last").hidden = false;
}

/** @param {string} head */
async function finish(head) {
  const { first, last } = /** @type {Progress} */ (JSON.parse(kept.progress));
  const log = new File([head, ...kept.rows], `blocks-${first}-${last}.csv`, { type: "text/csv" });
  forgetRows();
  stop();
  offer(log);
  try {
    await keepLog(log);
    input("address").value = "";
    if (model && input("model").checked) keepModel(model);
    location.assign("./#collected");
  } catch {
    element("open").hidden = true;
    element("status").textContent = "This browser cannot store the log. Download it, and drop the file on “Use your data”.";
  }
}

/**
 * @param {string} address
 * @param {object} job
 */
async function start(address, job) {
  const press = presses;
  const [script, module] = await Promise.all([load("collector.js"), compiled("collector")]);
  if (press !== presses) return;
  worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  worker.onerror = () => stop("The collector has failed.", true);
  worker.onmessage = ({ data }) => {
    if (press !== presses) return;
    if ("rows" in data) keep(data);
    else if ("news" in data) element("status").textContent = data.news;
    else if ("head" in data) finish(data.head);
    else stop(data.failure, data.isUnreachable);
  };
  worker.postMessage({ module, address, job: JSON.stringify(job), earlier: kept.progress });
}

function collect() {
  const address = input("address").value.trim();
  const wanted = wantedBlocks();
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return stop("The node's address must be a URL that starts with http:// or https://.");
  if (!wanted) return stop("For the blocks, give a count such as 1000, or the first and the last, as in 19000000..19000999.");
  const isTraced = input("trace").checked;
  element("command").textContent = `gasdim collect --rpc ADDRESS ${wanted.flag}${isTraced ? " --trace" : ""} --out log.csv`;
  stop();
  showRunning(true);
  element("status").textContent = "";
  element("count").textContent = "Asking the node…";
  element("progress").removeAttribute("value");
  start(address, { blocks: wanted.blocks, is_traced: isTraced }).catch(() => stop("The collector could not be downloaded.", true));
}

// There is no form, since a browser may remember what a form has sent.
element("start").addEventListener("click", collect);
element("start-over").addEventListener("click", () => {
  forgetRows();
  collect();
});
element("stop").addEventListener("click", () => stop());
element("job").addEventListener("keydown", (event) => event.key === "Enter" && collect());
addEventListener("beforeunload", (event) => kept.bytes > 0 && event.preventDefault());
lastLog().then(offer);
if (model) {
  element("with-model").hidden = false;
  element("model-name").textContent = model.title || "your log";
  input("model").checked = true;
  input("trace").checked = /slots_|accounts_/.test(model.table);
}
