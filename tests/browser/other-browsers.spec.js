import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { firefox, webkit } from "./drivers.js";
import { chainTable, expect, test } from "./site.js";

for (const start of [firefox, webkit]) {
  test(`the main path in ${start.name}: open, paste, answer, link, reload, offline, one file`, async ({ site }, info) => {
    test.skip(start === webkit && Boolean(process.env.GASDIM_NO_WEBKIT), "WebKitGTK's driver is not installed");
    const browser = await start();
    // A page that is being replaced runs no script, so a failure counts as "not yet".
    const poll = (script, ...args) => expect.poll(() => browser.run(script, ...args).catch(String));
    const says = (selector) => poll((selector) => document.querySelector(selector)?.textContent ?? "", selector);
    const answers = () => says("#sentence").toContain("A second fee dimension would fit 2.0× as much of this traffic.");
    const share = async (item) => {
      await browser.click('//button[.="Share"]');
      await browser.click(`//button[.="${item}"]`);
    };
    try {
      await browser.go(site.url);
      await browser.click('//a[contains(., "Starknet")]');
      await says("#standing").toBe("Each resource has a limit of its own today.");

      // Copying the link needs a real click, and it is then pasted by the real keys.
      await share("Copy link");
      await says(".toast").toContain("Link copied.");
      await browser.click('//nav/a[.="Use your data"]');
      await poll(() => document.activeElement.id).toBe("table-text");
      await browser.paste();
      await says("#answer-title").toBe("Starknet");
      await poll(() => location.hash).toMatch(/^#v2-starknet-sequencer\./);

      await browser.click('//nav/a[.="Use your data"]');
      await poll(() => document.activeElement.id).toBe("table-text");
      await browser.run((table) => {
        const paste = new Event("paste", { bubbles: true, cancelable: true });
        document.activeElement.dispatchEvent(Object.assign(paste, { clipboardData: { getData: () => table } }));
      }, chainTable("ethereum-2025-traffic").replaceAll(",", "\t"));
      await answers();
      await poll(() => location.hash).toMatch(/^#v2-\w+$/);
      const link = await browser.run(() => location.href);
      await browser.run(() => void ((document.body.id = "before"), location.reload()));
      await poll(() => document.body.id).toBe("");
      await answers();

      await poll(() => navigator.serviceWorker.controller !== null).toBe(true);
      await site.stop();
      await browser.go("about:blank");
      await browser.go(link);
      await answers();

      // Neither driver hands over a download, so the file is taken from the page.
      await browser.run(() => {
        URL.createObjectURL = ((create) => (blob) => (blob.type === "text/html" && blob.text().then((text) => (window.file = text)), create(blob)))(URL.createObjectURL);
        HTMLAnchorElement.prototype.click = () => {};
      });
      await share("Save as one file");
      await poll(() => typeof window.file).toBe("string");
      writeFileSync(info.outputPath("saved.html"), await browser.run(() => window.file));
      await browser.go(pathToFileURL(info.outputPath("saved.html")).href);
      await answers();
    } finally {
      await browser.close();
    }
  });
}
