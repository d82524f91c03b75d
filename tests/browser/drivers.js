// Firefox and WebKit behind one small interface. Playwright drives only its own builds of them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect } from "@playwright/test";
import puppeteer from "puppeteer-core";

export async function firefox() {
  const off = ["toolkit.telemetry.enabled", "datareporting.policy.dataSubmissionEnabled", "app.update.enabled", "network.captive-portal-service.enabled", "network.connectivity-service.enabled"];
  const extraPrefsFirefox = { ...Object.fromEntries(off.map((name) => [name, false])), "dom.events.testing.asyncClipboard": true };
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX, extraPrefsFirefox, timeout: 120_000 });
  const page = await browser.newPage();
  return {
    go: (url) => page.goto(url),
    run: (script, ...args) => page.evaluate(script, ...args),
    click: (path) => page.locator(`::-p-xpath(${path})`).click(),
    async paste() {
      const key = process.platform === "darwin" ? "Meta" : "Control";
      await page.keyboard.down(key);
      await page.keyboard.press("v");
      await page.keyboard.up(key);
    },
    close: () => browser.close(),
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function webkit() {
  const port = await freePort();
  const env = { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" };
  const driver = spawn("xvfb-run", ["-a", "-s", "-screen 0 1280x1024x24", "WebKitWebDriver", `--port=${port}`], { env, detached: true, stdio: "ignore" });
  const call = async (path, body, method = body ? "POST" : "GET") => {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  const stop = () => process.kill(-driver.pid);
  try {
    await expect(() => call("/status")).toPass({ timeout: 60_000 });
    const session = `/session/${(await call("/session", { capabilities: {} })).sessionId}`;
    const keys = [["keyDown", "\ue009"], ["keyDown", "v"], ["keyUp", "v"], ["keyUp", "\ue009"]].map(([type, value]) => ({ type, value }));
    return {
      go: (url) => call(`${session}/url`, { url }),
      run: (script, ...args) => call(`${session}/execute/sync`, { script: `return (${script})(...arguments)`, args }),
      async click(value) {
        const [id] = Object.values(await call(`${session}/element`, { using: "xpath", value }));
        await call(`${session}/element/${id}/click`, {});
      },
      paste: () => call(`${session}/actions`, { actions: [{ type: "key", id: "keys", actions: keys }] }),
      close: () => call(session, undefined, "DELETE").finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
