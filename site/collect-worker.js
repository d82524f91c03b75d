// Makes the collector's requests, and reports to the page. The build puts this after wasm-bindgen's script.
/* global wasm_bindgen */

/**
 * @typedef {{module: WebAssembly.Module, address: string, job: string, earlier: string}} Start
 * @typedef {{rows: string, progress: string} | {news: string} | {head: string} | {failure: string, isUnreachable: boolean}} Report
 */

/** @param {Report} report */
const tell = (report) => postMessage(report);

/**
 * fetch refuses an address with a password in it, so that goes into a header.
 * @param {string} address
 */
function target(address) {
  const url = new URL(address);
  /** @type {Record<string, string>} */
  const headers = { "Content-Type": "application/json" };
  if (url.username || url.password) headers.Authorization = `Basic ${btoa(decodeURIComponent(`${url.username}:${url.password}`))}`;
  url.username = "";
  url.password = "";
  return { url, headers };
}

/**
 * @param {Response} response
 * @param {number} maxBytes
 */
async function bytesOf(response, maxBytes) {
  let length = 0;
  const counter = new TransformStream({
    transform(part, output) {
      length += part.length;
      if (length > maxBytes) output.error();
      else output.enqueue(part);
    },
  });
  try {
    return new Uint8Array(await new Response(response.body?.pipeThrough(counter)).arrayBuffer());
  } catch (error) {
    throw length > maxBytes ? "large" : error;
  }
}

/** What src/bin/collector.rs declares. */
class Host {
  /** @param {string} address */
  constructor(address) {
    this.address = address;
  }

  /**
   * @param {string} body
   * @param {number} seconds
   * @param {number} maxBytes
   */
  async post(body, seconds, maxBytes) {
    const { url, headers } = target(this.address);
    const signal = AbortSignal.timeout(1000 * seconds);
    try {
      const response = await fetch(url, { method: "POST", headers, body, signal, credentials: "omit", redirect: "error", cache: "no-store" });
      return { status: response.status, retryAfter: Number(response.headers.get("Retry-After")), body: await bytesOf(response, maxBytes) };
    } catch (error) {
      throw signal.aborted ? "slow" : error;
    }
  }

  /** @param {number} milliseconds */
  pause(milliseconds) {
    return new Promise((resume) => setTimeout(resume, milliseconds));
  }

  /**
   * @param {string} rows
   * @param {string} progress
   */
  keep(rows, progress) {
    tell({ rows, progress });
  }

  /** @param {string} news */
  tell(news) {
    tell({ news });
  }

  /** @param {string} head */
  finish(head) {
    tell({ head });
  }

  /**
   * @param {string} failure
   * @param {boolean} isUnreachable
   */
  fail(failure, isUnreachable) {
    tell({ failure, isUnreachable });
  }
}

onmessage = async (/** @type {MessageEvent<Start>} */ { data }) => {
  const host = new Host(data.address);
  try {
    await wasm_bindgen({ module_or_path: data.module });
    await wasm_bindgen.collect(host, data.address, data.job, data.earlier);
  } catch {
    host.fail("The collector has failed.", true);
  }
};
