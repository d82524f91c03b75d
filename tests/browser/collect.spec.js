// Collecting a log, from the command line and the page: on a real anvil, and on a stand-in for the faults of HTTP.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { standIn } from "../../scripts/lib/stand-in.js";
import { BLOCKS, startAnvil } from "./anvil.js";
import { App, expect, test as base, violations } from "./site.js";

const KEY = "Sup3rSecretKey";
const PROGRAM = `${process.env.CARGO_TARGET_DIR ?? "target"}/debug/gasdim`;

function gasdim(args, variables = {}) {
  let child;
  const env = { ...process.env, ETH_RPC_URL: "", ...variables };
  const ended = new Promise((resolve) => {
    child = execFile(PROGRAM, args, { env }, (error, output, errors) => resolve({ code: error?.code ?? 0, output, errors }));
  });
  return Object.assign(ended, { child });
}

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  anvil: async ({}, use) => {
    const anvil = await startAnvil();
    await use(anvil);
    anvil.stop();
  },
  // eslint-disable-next-line no-empty-pattern
  node: async ({}, use) => {
    const node = await standIn();
    await use({ ...node, address: `${node.origin}/v2/${KEY}` });
    node.stop();
  },
  // eslint-disable-next-line no-empty-pattern
  folder: async ({}, use, info) => {
    mkdirSync(info.outputPath("logs"), { recursive: true });
    await use(info.outputPath("logs"));
  },
});

const rowsOf = (log) => log.split("\n").filter((line) => /^\d/.test(line)).map((line) => line.split(","));

test("anvil's transactions get their true counts, and the log an answer with no flag", async ({ anvil, folder }) => {
  const out = `${folder}/log.csv`;
  expect(await gasdim(["collect", "--rpc", anvil.origin, "--last", "1000", "--trace", "--out", out])).toMatchObject({ code: 0 });
  const expected = [];
  for (const [index, [{ data = "0x" }, logBytes, state]] of BLOCKS.flat().entries()) {
    const receipt = await anvil.call("eth_getTransactionReceipt", anvil.hashes[index]);
    const size = (await anvil.call("eth_getRawTransactionByHash", anvil.hashes[index])).length / 2 - 1;
    const bytes = Buffer.from(data.slice(2), "hex");
    const fee = BigInt(receipt.gasUsed) * BigInt(receipt.effectiveGasPrice);
    expected.push([Number(receipt.blockNumber), Number(receipt.gasUsed), size, bytes.length, bytes.filter((byte) => byte === 0).length, logBytes, 0, fee, ...state].join());
  }
  const rows = rowsOf(readFileSync(out, "utf8"));
  expect(rows.map((row) => row.slice(0, 15).toSpliced(1, 1).join())).toEqual(expected);
  // Bytes of access list, authorizations, value sent, and whether it is the system's.
  const none = "0,0,0,0";
  expect(rows.map((row) => row.slice(16).join())).toEqual(["0,0,1,0", none, none, none, "84,0,0,0", none, none, "0,0,1,0", "0,1,0,0"]);
  // The sender, the builder, and the recipient or the new contract.
  expect(rows.slice(0, 8).map((row) => row[15])).toEqual(Array(8).fill("3"));
  expect(readdirSync(folder)).toEqual(["log.csv"]);

  const answer = JSON.parse((await gasdim(["answer", out, "--format", "json"])).output);
  expect(answer).toMatchObject({ transactions: expected.length, today: { dimensions: 1 } });
  expect(answer.by_k[0].groups).toEqual([["calldata", "logs", "state", "access", "execution"]]);
});

test("anvil's other modes are collected, and Ethereum's model goes on their blocks", async ({ folder }) => {
  for (const [name, ...flags] of [["osaka", "--hardfork", "osaka", "--chain-id", "1"], ["optimism", "--optimism"]]) {
    const anvil = await startAnvil(flags);
    if (name === "optimism") {
      const [from] = await anvil.call("eth_accounts");
      await anvil.call("eth_sendTransaction", { type: "0x7e", from, to: from, gas: "0x10000", sourceHash: `0x${"1".repeat(64)}`, mint: "0x1", isSystemTx: false });
      await anvil.call("evm_mine");
    }
    const out = `${folder}/${name}.csv`;
    const { code, errors } = await gasdim(["collect", "--rpc", anvil.origin, "--last", "100", "--trace", "--out", out]);
    anvil.stop();
    expect(code, errors).toBe(0);
    expect(readFileSync(out, "utf8")).toContain(name === "osaka" ? "Read as Ethereum before" : "Read as the OP Stack");
    const answer = JSON.parse((await gasdim(["answer", out, "--model", "examples/ethereum-glamsterdam.csv", "--format", "json"])).output);
    expect(answer.by_k[0].groups).toEqual([["execution", "payload", "state"]]);
  }
});

test("no run destroys rows or a file unless it is told to", async ({ node, folder }) => {
  const out = `${folder}/log.csv`;
  const collect = (...flags) => gasdim(["collect", "--rpc", node.address, "--out", out, ...flags]);
  const refusal = JSON.stringify({ id: null, error: { code: 4444, message: "pruned" } });
  node.settings.intercept = (calls, response) => calls.some(({ params }) => Number(params[0]) === 61) && Boolean(response.end(refusal));
  expect((await collect("--blocks", "1..100")).errors).toContain("goes on from block 61");
  node.settings.intercept = undefined;
  const rows = readFileSync(`${out}.partial`, "utf8");
  expect(await collect("--blocks", "1..5")).toMatchObject({ code: 2, errors: expect.stringMatching(/holds 300 transactions.*--start-over/) });
  expect((await collect("--blocks", "1..500", "--start-over")).code).toBe(2);
  expect(readFileSync(`${out}.partial`, "utf8")).toBe(rows);
  expect((await collect("--blocks", "1..5", "--start-over")).code).toBe(0);
  expect(rowsOf(readFileSync(out, "utf8"))).toHaveLength(25);

  writeFileSync(out, "my formulas");
  expect(await collect("--last", "2")).toMatchObject({ code: 2, errors: expect.stringContaining("--overwrite") });
  expect([readFileSync(out, "utf8"), readdirSync(folder)]).toEqual(["my formulas", ["log.csv"]]);
  expect((await collect("--last", "2", "--overwrite")).code).toBe(0);
  expect(rowsOf(readFileSync(out, "utf8"))).toHaveLength(10);
});

test("a header is sent, and its value is never quoted", async ({ node }) => {
  node.settings.intercept = (_, response) => {
    const message = `unauthorized: ${response.req.headers["x-api-key"]} and ${response.req.headers.authorization}`;
    return Boolean(response.end(JSON.stringify({ id: null, error: { code: -32000, message } })));
  };
  const { errors } = await gasdim(["collect", "--rpc", node.origin, "--last", "1", "--header", `X-Api-Key: ${KEY}`, "--header", "Authorization: Bearer another"]);
  expect(errors).toContain("unauthorized: … and …");
  expect((await gasdim(["collect", "--rpc", node.origin, "--last", "1", "--header", KEY])).errors).toMatch(/^error: --header needs a name[^S]*$/);
});

test("without a trace the answer says that state was not measured, and single transactions are no totals", async ({ anvil, folder }) => {
  const out = `${folder}/log.csv`;
  await gasdim(["collect", "--blocks", "4..5", "--out", out], { ETH_RPC_URL: anvil.origin });
  const { output, errors } = await gasdim(["answer", out]);
  expect(output).toContain("State was not measured");
  expect(output + errors).not.toMatch(/whole blocks|totals/);
});

test("a killed run goes on where it stopped, and nothing holds the key", async ({ node, folder }) => {
  const out = `${folder}/log.csv`;
  const args = ["collect", "--rpc", node.address, "--last", "1000", "--out", out];
  Object.assign(node.settings, { newest: 1000, delay: 50, intercept: (calls) => calls.some(({ params }) => Number(params[0]) === 701) });
  const first = gasdim(args);
  await expect.poll(() => existsSync(`${out}.progress`) && JSON.parse(readFileSync(`${out}.progress`)).next).toBeGreaterThan(100);
  first.child.kill("SIGKILL");
  await first;
  expect(existsSync(out)).toBe(false);
  expect((await gasdim(["answer", `${out}.partial`])).code).toBe(2);
  for (const name of readdirSync(folder)) expect(readFileSync(`${folder}/${name}`, "utf8")).not.toMatch(/Secret|127\.0/);

  Object.assign(node.settings, { newest: 1010, delay: 0, intercept: undefined });
  node.calls.length = 0;
  const second = await gasdim(args);
  expect(second.errors).toMatch(/Going on from block \d{3}/);
  expect(node.calls.filter(({ params }) => Number(params[0]) <= 100)).toEqual([]);
  const whole = await gasdim(["collect", "--rpc", node.address, "--blocks", "1..1000"]);
  expect(readFileSync(out, "utf8")).toBe(whole.output);
  expect(whole.output + whole.errors + second.errors).not.toMatch(/Secret|127\.0/);
});

test("a request that hangs or is turned away is made again", async ({ node }) => {
  const args = ["collect", "--rpc", node.address, "--last", "20", "--timeout", "1"];
  const clean = await gasdim(args);
  const faults = [() => {}, (response) => response.destroy(), (response) => response.writeHead(429, { "Retry-After": "1" }).end()];
  node.settings.intercept = (calls, response) => calls.length > 1 && faults.length > 0 && (faults.pop()(response), true);
  expect(await gasdim(args)).toMatchObject({ code: 0, output: clean.output });
  expect(faults).toEqual([]);
});

test("a password in the address is sent as the browser sends it", async ({ node }) => {
  const seen = new Set();
  node.settings.intercept = (_, response) => !seen.add(response.req.headers.authorization);
  await gasdim(["collect", "--rpc", node.address.replace("//", "//me:p%40ss@"), "--last", "1"]);
  expect([...seen]).toEqual([`Basic ${btoa("me:p@ss")}`]);
});

test("a refusal says why, writes nothing and quotes no key", async ({ node, folder }) => {
  const elsewhere = await standIn();
  const refusal = async (args, why) => {
    const { code, output, errors } = await gasdim(["collect", ...args, "--out", `${folder}/log.csv`]);
    expect({ code, output, files: readdirSync(folder) }).toEqual({ code: 2, output: "", files: [] });
    expect(errors).toContain(why);
    expect(errors).not.toContain(KEY);
  };
  await refusal(["--last", "5"], "ETH_RPC_URL");
  await refusal(["--last", "5", node.address], "after --rpc");
  await refusal(["--last", node.address, "--rpc", node.address], "--last needs");
  await refusal(["--last", "5", "--rpc", node.address.replace("http", "ws")], "must be a URL");
  await refusal(["--last", "5", "--rpc", node.address.replace("http", "https")], "could not be reached");
  await refusal(["--blocks", "90..101", "--rpc", node.address], "Its newest is 100");
  await refusal(["--last", "5", "--trace", "--rpc", node.address], "cannot trace");
  node.settings.intercept = (_, response) => Boolean(response.writeHead(307, { Location: elsewhere.origin }).end());
  await refusal(["--last", "5", "--rpc", node.address], "redirects");
  expect(elsewhere.calls).toEqual([]);
  elsewhere.stop();
});

async function openCollecting(page, site, address, blocks) {
  await page.goto(site.url);
  await page.getByRole("link", { name: "Use your data" }).first().click();
  await page.getByRole("link", { name: "Collect from a node" }).click();
  await expect(page.getByRole("navigation")).toBeVisible();
  await page.getByLabel("The node's address").fill(address);
  await page.getByLabel("Blocks").fill(blocks);
}

test("the page collects the same log from anvil, and opens its answer", async ({ page, site, anvil }) => {
  await openCollecting(page, site, anvil.origin, "1..5");
  await page.getByLabel("Trace").check();
  expect(await violations(page)).toEqual([]);
  await page.getByRole("button", { name: "Collect" }).click();
  await new App(page, site.url).verified();
  await expect(page.locator("#summary")).toContainText("9 transactions and 5 resources");
  await expect(page.locator(".check")).toHaveCount(0);

  await page.goto(`${site.url}collect.html`);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "Download it" }).click()]);
  const { output } = await gasdim(["collect", "--rpc", anvil.origin, "--blocks", "1..5", "--trace"]);
  expect(readFileSync(await download.path(), "utf8")).toBe(output);
});

test("the page stops, goes on, and stores no key", async ({ page, site, node }) => {
  Object.assign(node.settings, { newest: 200, intercept: (calls) => calls.some(({ params }) => Number(params[0]) === 121) });
  await openCollecting(page, site, node.address, "200");
  expect(node.calls).toEqual([]);
  await page.getByRole("button", { name: "Collect" }).click();
  await expect(page.locator("#count")).toContainText("120 of 200 blocks");
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.locator("#status")).toContainText("Stopped at 120 of 200");
  node.settings.intercept = undefined;
  node.calls.length = 0;
  await page.getByRole("button", { name: "Collect" }).click();
  const app = new App(page, site.url);
  await app.verified();
  await expect(page.locator("#summary")).toContainText("1,000 transactions");
  await expect(page.locator("main")).toContainText("State was not measured");
  expect(node.calls.filter(({ params }) => Number(params[0]) <= 120)).toEqual([]);

  const stored = await page.evaluate(() => JSON.stringify([localStorage, sessionStorage, document.cookie, history.state]));
  expect(stored + String(await app.download("scenario file"))).not.toContain(KEY);
  await page.goBack();
  await expect(page.getByLabel("The node's address")).toHaveValue("");
});

test("the page keeps its rows from another job, and starts over when it is told to", async ({ page, site, node }) => {
  const collect = () => page.getByRole("button", { name: "Collect" }).click();
  node.settings.transactions = 0;
  await openCollecting(page, site, node.address, "50");
  await collect();
  await expect(page.getByRole("alert")).toContainText("no transactions");
  Object.assign(node.settings, { newest: 200, transactions: 5, intercept: (calls) => calls.some(({ params }) => Number(params[0]) === 171) });
  await collect();
  await expect(page.locator("#count")).toContainText("20 of 50 blocks");
  await page.getByRole("button", { name: "Stop" }).click();
  await page.getByRole("textbox", { name: "Blocks" }).fill("3");
  await collect();
  await expect(page.getByRole("alert")).toContainText("An unfinished run holds 100 transactions");
  await page.getByRole("button", { name: "Start over" }).click();
  await new App(page, site.url).verified();
  await expect(page.locator("#answer-title")).toContainText("blocks 198 to 200");
});

test("an open log's model goes on blocks from a node or a file, with its moved slider", async ({ page, site, anvil, folder }) => {
  const app = new App(page, site.url);
  await page.goto(site.url);
  await page.getByRole("link", { name: "Ethereum after Glamsterdam" }).click();
  await app.settled();
  await page.getByRole("slider", { name: "Seconds into the slot" }).fill("5");
  await expect(page.locator("#edits")).toContainText("deadline from 6 to 5");
  await page.getByText("Run this on other blocks").click();
  await expect(page.locator("#other-blocks")).toContainText(/The link has [\d,]+ characters.*adds about/);
  await page.getByRole("button", { name: "From a node" }).click();
  await expect(page.getByLabel("Use the formulas, sliders and rules of Ethereum")).toBeChecked();
  await expect(page.getByLabel("Trace")).toBeChecked();
  await page.getByLabel("The node's address").fill(anvil.origin);
  await page.getByRole("button", { name: "Collect" }).click();
  await expect(page.locator("#answer-title")).toContainText("blocks 0 to 5");
  await app.settled();
  await expect(page.getByRole("slider", { name: "Seconds into the slot" })).toHaveValue("5");
  await expect(page.locator("#confidence")).toContainText("planning figures");
  await expect(page.locator("main")).not.toContainText("42% of the state");

  await page.getByText("Run this on other blocks").click();
  for (const [flags, outcome] of [[[], "lack: \"slots_"], [["--trace"], "blocks 3 to 5"]]) {
    await gasdim(["collect", "--rpc", anvil.origin, "--blocks", "3..5", "--overwrite", "--out", `${folder}/log.csv`, ...flags]);
    await page.getByLabel("From a file").setInputFiles(`${folder}/log.csv`);
    await expect(page.locator("body")).toContainText(outcome);
  }
  await expect(page.getByRole("slider", { name: "Seconds into the slot" })).toHaveValue("5");
});

test("a browser that the node refuses is shown the command", async ({ page, site, node }) => {
  node.settings.letsBrowsersIn = false;
  await openCollecting(page, site, node.address, "10..20");
  await page.getByRole("button", { name: "Collect" }).click();
  await expect(page.locator("#command")).toHaveText("gasdim collect --rpc ADDRESS --blocks 10..20 --out log.csv");
  await expect(page.getByRole("alert")).toContainText("could not be reached");
  await expect(page.locator("#command")).toBeVisible();
});

test("no link starts a run, and the page that opens links cannot reach a node", async ({ page, site, node }) => {
  await page.goto(`${site.url}collect.html?address=${node.address}#${node.address}`);
  await expect(page.getByLabel("The node's address")).toHaveValue("");
  await page.goto(`${site.url}#collected`);
  await expect(page.locator("main")).toContainText("holds no collected log");
  const reach = (address) => fetch(address, { method: "POST", body: '{"params":[]}' }).then(() => "reached", () => "blocked");
  expect(await page.evaluate(reach, node.address)).toBe("blocked");
  expect(node.calls).toEqual([]);
  expect(site.requests.filter((path) => path.includes("collector"))).toEqual([]);
});
