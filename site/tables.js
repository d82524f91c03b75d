// The user's tables in the browser's storage, each under a key of its own. See docs/formats.md.

/** One origin may host several copies of the site. */
const FOLDER = location.pathname.replace(/index\.html$/, "");
const PREFIX = `gasdim-3 ${FOLDER} `;

/** @type {Record<string, ["localStorage" | "sessionStorage", string]>} Where earlier releases kept their one table. */
const EARLIER = {
  "earlier-tab-2": ["sessionStorage", `gasdim-2 ${FOLDER}`],
  "earlier-tab-1": ["sessionStorage", "gasdim-1"],
  "earlier-2": ["localStorage", `gasdim-2 ${FOLDER}`],
  "earlier-1": ["localStorage", "gasdim-1"],
};

/** @type {Map<string, {table: unknown, isAtRisk: boolean}>} What storage had no room for. It lasts as long as the page. */
const heldTables = new Map();

/** @param {BeforeUnloadEvent} event */
const askBeforeLeaving = (event) => event.preventDefault();

/**
 * A browser that has storage switched off throws at the mere mention of it.
 * @template T
 * @param {string} id
 * @param {(storage: Storage, key: string) => T} use
 * @returns {T | undefined}
 */
function withStorage(id, use) {
  const [kind, key] = Object.hasOwn(EARLIER, id) ? EARLIER[id] : /** @type {const} */ (["localStorage", PREFIX + id]);
  try {
    return use(window[kind], key);
  } catch {
    return undefined;
  }
}

/** @param {string} id */
const storedText = (id) => withStorage(id, (storage, key) => storage.getItem(key));

/**
 * @param {string} id
 * @returns {any}
 */
export function loadTable(id) {
  return heldTables.get(id)?.table ?? withStorage(id, (storage, key) => JSON.parse(storage.getItem(key) ?? "null"));
}

/** @returns {string[]} */
export function tableIds() {
  const keys = withStorage("", (storage) => Object.keys(storage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  // A tab's own copy is mostly the same as the one that it left for the next tab.
  const histories = new Map(Object.keys(EARLIER).filter(storedText).map((id) => [JSON.stringify(loadTable(id)?.history), id]));
  return [...new Set([...ids, ...heldTables.keys(), ...histories.values()])];
}

/**
 * @param {string} id
 * @returns {number | undefined} when the copy in storage was edited, if there is one
 */
export function storedTime(id) {
  const time = storedText(id)?.match(/^\{"time":(\d+)/)?.[1];
  return time === undefined ? undefined : Number(time);
}

/**
 * @param {string} id
 * @param {unknown} table
 * @returns {boolean} whether it fitted
 */
export function storeTable(id, table) {
  const isStored = withStorage(id, (storage, key) => {
    storage.setItem(key, JSON.stringify(table));
    return true;
  });
  if (isStored) holdTable(id, undefined, false);
  return isStored ?? false;
}

/**
 * @param {string} id
 * @param {unknown} table nothing, to let go of it
 * @param {boolean} isAtRisk whether storage lacks the table itself, and not only its undo steps
 */
export function holdTable(id, table, isAtRisk) {
  if (table) heldTables.set(id, { table, isAtRisk });
  else heldTables.delete(id);
  // A listener keeps some browsers from caching the page for Back, so there is none without need.
  if ([...heldTables.keys()].some(isTableAtRisk)) addEventListener("beforeunload", askBeforeLeaving);
  else removeEventListener("beforeunload", askBeforeLeaving);
}

/** @param {string} id */
export const isTableAtRisk = (id) => heldTables.get(id)?.isAtRisk ?? false;

/** @param {string} id */
export function deleteTable(id) {
  holdTable(id, undefined, false);
  const history = JSON.stringify(loadTable(id)?.history);
  const copies = Object.hasOwn(EARLIER, id) ? Object.keys(EARLIER).filter((other) => JSON.stringify(loadTable(other)?.history) === history) : [id];
  for (const copy of copies) withStorage(copy, (storage, key) => storage.removeItem(key));
}

/** @param {number} time */
export const timeText = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
