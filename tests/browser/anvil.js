// A real node on loopback, with transactions whose counts are known from their bytecode.
import { spawn } from "node:child_process";

const PROGRAM = `node_modules/@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}/bin/anvil`;
const word = (number) => number.toString(16).padStart(64, "0");
const address = (number) => `0x${word(number).slice(24)}`;

/** Stores its second word in the slot that its first one names, and reads slot 99. */
const STORE = [address(0xa100), "0x602035600035556063545000"];
/** Logs 40 bytes under two topics. */
const LOG = [address(0xa200), "0x6001600260286000a200"];
/** Fills a slot, and reverts. */
const REVERT = [address(0xa300), "0x600160015560006000fd"];
/** Fills a slot, and leaves ten bytes of code. */
const CREATION = "0x6001600155600a6000f3";

const store = (slot, value) => ({ to: STORE[0], data: `0x${word(slot)}${word(value)}` });
const LISTED = { accessList: [{ address: address(1), storageKeys: [`0x${word(1)}`, `0x${word(2)}`] }] };

/** Each block's transactions, with their log bytes, and their slots touched, created, changed and cleared, accounts and code. */
export const BLOCKS = [
  [
    [{ to: address(0xbeef), value: "0x1", gasPrice: "0x77359400" }, 0, [0, 0, 0, 0, 1, 0]],
    [store(1, 5), 0, [2, 1, 0, 0, 0, 0]],
    [store(1, 6), 0, [2, 0, 1, 0, 0, 0]],
  ],
  [],
  [
    [store(1, 0), 0, [2, 0, 0, 1, 0, 0]],
    [{ to: LOG[0], data: "0x7f", type: "0x1", gasPrice: "0x77359400", ...LISTED }, 124, [0, 0, 0, 0, 0, 0]],
    [{ to: REVERT[0], data: `0x${"00ff".repeat(300)}` }, 0, [1, 0, 0, 0, 0, 0]],
    [{ data: CREATION }, 0, [1, 1, 0, 0, 1, 10]],
  ],
  [[{ to: address(0xbeef), value: "0x1" }, 0, [0, 0, 0, 0, 0, 0]]],
  [[{ to: address(0xbeef), type: "0x4", authorizationList: [{ chainId: "0x5", address: address(2), nonce: "0x0", yParity: "0x1", r: "0x1", s: "0x1234" }] }, 0, [0, 0, 0, 0, 0, 0]]],
];

export async function startAnvil(flags = []) {
  const child = spawn(PROGRAM, ["--host", "127.0.0.1", "--port", "0", "--order", "fifo", "--no-mining", ...flags]);
  const origin = await new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", reject);
    child.stdout.on("data", (text) => /Listening on (\S+)/.test(text) && resolve(`http://${String(text).match(/Listening on (\S+)/)[1]}`));
  });
  const call = async (method, ...params) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await (await fetch(origin, { method: "POST", headers: { "Content-Type": "application/json" }, body })).json();
    if (reply.error) throw new Error(`${method}: ${reply.error.message}`);
    return reply.result;
  };
  const [from, coinbase] = await call("eth_accounts");
  await call("anvil_setCoinbase", coinbase);
  for (const contract of [STORE, LOG, REVERT]) await call("anvil_setCode", ...contract);
  const hashes = [];
  for (const block of BLOCKS) {
    for (const [transaction] of block) hashes.push(await call("eth_sendTransaction", { from, gas: "0x50000", ...transaction }));
    await call("evm_mine");
  }
  return { origin, call, hashes, stop: () => child.kill() };
}
