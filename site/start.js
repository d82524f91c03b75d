// Runs before any WebAssembly: says why if the page cannot start, and sets up offline use once it has.
(() => {
  /** @param {string} message */
  function explain(message) {
    const place = document.getElementById("start-message");
    if (place) place.textContent = message;
  }

  if (location.protocol === "file:") {
    explain(
      "Browsers do not run gasdim straight from a file. In this folder, run “python3 -m http.server --bind 127.0.0.1” " +
        "and open http://127.0.0.1:8000. Any static web server will do, and it needs no internet.",
    );
    return;
  }
  if (typeof WebAssembly !== "object") {
    explain(
      "gasdim needs WebAssembly, which this browser lacks or has switched off (as Lockdown Mode does). " +
        "Allow it for this site, open the link in another browser, or give the link to the gasdim command line.",
    );
    return;
  }

  const failed = () => explain("gasdim could not be loaded. Check the connection and reload, or try a newer browser.");
  addEventListener("error", failed, true);
  addEventListener("unhandledrejection", failed);
  addEventListener("gasdim-started", () => document.getElementById("start")?.remove());

  // After the first answer, so that downloading everything else does not hold it up.
  addEventListener("gasdim-answered", keepOffline, { once: true });

  async function keepOffline() {
    const workers = navigator.serviceWorker;
    if (!workers) return;
    let hadOne = workers.controller !== null;
    workers.addEventListener("controllerchange", () => {
      if (hadOne) dispatchEvent(new Event("gasdim-updated"));
      hadOne = true;
    });
    try {
      const registration = await workers.register("service-worker.js", { updateViaCache: "none" });
      // A link pasted into an old tab may need a newer version.
      addEventListener("hashchange", () => registration?.update().catch(() => {}));
    } catch {
      // Private windows may refuse; the page then works only online.
    }
  }
})();
