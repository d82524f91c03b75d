// A static file server on loopback, for scripts/serve, the tests and the benchmark.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

/** @type {Record<string, string>} */
export const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".csv": "text/csv",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

/**
 * @param {Record<string, string>} folders each URL prefix, such as "/", with its folder; read at every request
 * @param {number} port 0 for any free one
 * @param {(path: string, response: import("node:http").ServerResponse) => boolean} intercept true if it answers the request itself
 * @returns {Promise<{origin: string, stop: () => Promise<void>}>}
 */
export async function serve(folders, port = 0, intercept = () => false) {
  const server = createServer(async (request, response) => {
    try {
      // Parsing resolves "..", and nothing is decoded afterwards, so a path stays inside its folder.
      const path = new URL(request.url ?? "/", "http://localhost").pathname.replace(/\/$/, "/index.html");
      if (intercept(path, response)) return;
      const prefix = Object.keys(folders).find((prefix) => path.startsWith(prefix));
      if (prefix === undefined) throw new Error("no such folder");
      const body = await readFile(join(folders[prefix], path.slice(prefix.length)));
      response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
  await new Promise((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", () => resolve(undefined)));
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    origin: `http://127.0.0.1:${address.port}`,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
