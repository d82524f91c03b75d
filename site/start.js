// Starts the page, or says why it cannot start.
import { compiled, fetchProgram, saved } from "./files.js";
import { watchHome } from "./intake.js";
import { showPreview } from "./preview.js";

/** @param {string} message */
function explain(message) {
  const place = /** @type {HTMLElement} */ (document.getElementById("start-message"));
  Object.assign(place, { textContent: message, className: "warning" });
}

/** @param {(options: {module_or_path: WebAssembly.Module}) => Promise<unknown>} run wasm-bindgen's start of the page */
export async function start(run) {
  if (location.protocol === "file:" && !saved) {
    return explain(
      "Browsers do not run this folder straight from the disk. In it, run “python3 -m http.server --bind 127.0.0.1” " +
        "and open http://127.0.0.1:8000. From there, Share has “Save as one file”, which needs no server.",
    );
  }
  if (typeof WebAssembly !== "object") {
    return explain(
      "gasdim needs WebAssembly, which this browser lacks or has switched off (as Lockdown Mode does). " +
        "Allow it for this site, open the link in another browser, or give the link to the gasdim command line.",
    );
  }
  watchHome();
  // A chain that is tapped before the page has loaded must show that it is on its way.
  const leaveHome = () => document.documentElement.classList.toggle("in-app", !["", "#chains"].includes(location.hash));
  addEventListener("hashchange", leaveHome);
  // A returning browser has all the code at hand, and after a reload it may hold a newer table than the link.
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const isFirstVisit = !saved && !navigator.serviceWorker?.controller && navigation?.type === "navigate";
  if (isFirstVisit && location.hash.startsWith("#v2-")) await showPreview();
  try {
    const page = compiled("page");
    // Whoever needs the engine hears if it failed.
    fetchProgram("engine").catch(() => {});
    await run({ module_or_path: await page });
    removeEventListener("hashchange", leaveHome);
    document.getElementById("start-message")?.remove();
  } catch {
    explain("gasdim could not be loaded. Check the connection and reload, or try a newer browser.");
  }
}
