// The browser services that take far more code through web-sys. src/web/page/browser.rs declares them.
import { keepModel, lastLog, takeModel } from "./collected.js";
import { load as loadFile, newWorker } from "./files.js";
import { startOfflineUse } from "./offline.js";
import { manualPage, oneFile } from "./one-file.js";
import { endPreview } from "./preview.js";

export { onHomeInput } from "./intake.js";
export { keepFocus, keepPlace } from "./place.js";
export { afterPreview } from "./preview.js";
export { deleteTable, holdTable, isTableAtRisk, loadTable, storeTable, storedTime, tableIds, timeText } from "./tables.js";
export { manualPage };
export { linkWarning, savedLog, savedScenario, siteAddress } from "./one-file.js";

/**
 * @param {string} program
 * @param {(worker: Worker | undefined) => void} report
 */
export function startWorker(program, report) {
  newWorker(program).then(report, () => report(undefined));
}

/**
 * @param {string} id
 * @param {(table: string | undefined) => void} report
 */
export function loadExample(id, report) {
  loadFile(`${id}.csv`).then((file) => file.text()).then(report, () => report(undefined));
}

/**
 * @param {string} name
 * @param {string} scenario
 * @param {File | undefined} log
 * @param {(done: boolean) => void} report
 */
export function saveAsOneFile(name, scenario, log, report) {
  oneFile(scenario, log).then((file) => save(name, file)).then(() => report(true), () => report(false));
}

/**
 * @param {string} name
 * @param {Blob} blob
 */
function save(name, blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function download(name, type, text) {
  save(name, new Blob([text], { type }));
}

/**
 * Draws at twice the size, so that the picture stays sharp on a phone.
 * @param {string} name
 * @param {string} svg
 * @param {(done: boolean) => void} report
 */
export async function downloadPng(name, svg, report) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  try {
    await image.decode();
    const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    save(name, await canvas.convertToBlob());
    report(true);
  } catch {
    report(false);
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/**
 * Safari lets a page copy only during a click, so the copy starts now and gets its text later.
 * @param {(refused: string | undefined) => void} report gets the text back if it was not copied
 * @returns {(text: string | undefined) => void} takes the text, or nothing to call the copy off
 */
export function beginCopy(report) {
  /** @type {(text: string | undefined) => void} */
  let supply = () => {};
  /** @type {Promise<string | undefined>} */
  const promised = new Promise((resolve) => (supply = resolve));
  (async () => {
    try {
      const blob = promised.then((text) => (text === undefined ? Promise.reject() : new Blob([text], { type: "text/plain" })));
      blob.catch(() => {});
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
      report(undefined);
    } catch {
      const text = await promised;
      if (text === undefined) return;
      try {
        await navigator.clipboard.writeText(text);
        report(undefined);
      } catch {
        report(text);
      }
    }
  })();
  return supply;
}

/**
 * Runs the importer on one file. Its first message only says that it is ready.
 * @param {File} file
 * @param {(result: unknown) => void} report
 */
export async function importFile(file, report) {
  const worker = await newWorker("importer").catch(() => undefined);
  if (!worker) return report({ Err: "gasdim's file reader could not be downloaded. Check the connection, and try again." });
  /** @returns {Promise<unknown>} */
  const next = () =>
    new Promise((resolve, reject) => {
      worker.onmessage = (event) => resolve(event.data);
      worker.onerror = reject;
      setTimeout(reject, 120_000);
    });
  try {
    const [bytes] = await Promise.all([file.arrayBuffer(), next()]);
    worker.postMessage(bytes, [bytes]);
    report(await next());
  } catch {
    report({ Err: "It is damaged, or could not be read." });
  } finally {
    worker.terminate();
  }
}

/** @param {(logAndModel: [File | undefined, string | undefined]) => void} report */
export function collectedLog(report) {
  const model = takeModel();
  lastLog().then((log) => report([log, model?.table]));
}

/**
 * @param {string} title
 * @param {string} table
 * @returns {boolean} whether the model could be handed over
 */
export function collectFor(title, table) {
  const page = new URL(manualPage("collect"), location.href);
  // From a saved file, that page is on another site.
  if (page.origin !== location.origin || location.protocol === "file:") return false;
  try {
    keepModel({ title, table });
  } catch {
    return false;
  }
  location.assign(page);
  return true;
}

/**
 * @param {Element} element
 * @param {(width: number) => void} report
 * @returns {() => void} stops watching
 */
export function watchWidth(element, report) {
  const observer = new ResizeObserver(() => requestAnimationFrame(() => element.isConnected && report(element.clientWidth)));
  observer.observe(element);
  return () => observer.disconnect();
}

/**
 * @param {string} id
 * @returns {boolean} whether there is such an element, and it has the keyboard now
 */
export function focus(id) {
  const element = document.getElementById(id);
  element?.focus();
  return element !== null && element === document.activeElement;
}

/**
 * Rewrites this entry of the browser's history, or adds one.
 * @param {string} fragment
 * @param {string | undefined} table the id of the user's table that the entry shows
 * @param {boolean} isNew
 * @returns {boolean} whether the address bar took it
 */
export function setEntry(fragment, table, isNew) {
  try {
    history[isNew ? "pushState" : "replaceState"]({ table }, "", `#${fragment}`);
  } catch {
    // Firefox refuses a long URL, and Safari too many in a row.
  }
  return location.hash.slice(1) === fragment;
}

/** @returns {string | undefined} */
export const entryTable = () => history.state?.table;

// A reload keeps the URL that it began with. If the page has written a newer one since, the entry loses its table.
try {
  const key = `gasdim-open ${location.pathname}`;
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const table = sessionStorage.getItem(key);
  if (table && navigation?.type === "reload" && !entryTable()) history.replaceState({ table }, "");
  addEventListener("pagehide", () => sessionStorage.setItem(key, entryTable() ?? ""));
} catch {
  // Storage is switched off, so there is no table to come back to.
}

/** @param {boolean} isShown */
export function showHome(isShown) {
  const { classList } = document.documentElement;
  if (!isShown && !classList.contains("in-app")) scrollTo(0, 0);
  classList.toggle("in-app", !isShown);
  if (isShown) document.title = "gasdim · Does your chain need multidimensional fees?";
}

/** @param {boolean} isWide whether the editor is open */
export function setWide(isWide) {
  document.body.classList.toggle("with-editor", isWide);
}

/** To be called once the page has drawn its first screen, or knows that it has none. */
export function keepOffline() {
  endPreview();
  startOfflineUse();
}

/** Marks the moment after the next frame, which draws the answer, unless a preview has drawn it already. */
export function markFirstScreen() {
  const isMarked = endPreview();
  const mark = () => {
    if (!isMarked) performance.mark("first-screen");
    startOfflineUse();
  };
  // A tab in the background draws no frames.
  if (document.hidden) mark();
  else requestAnimationFrame(() => setTimeout(mark));
}
