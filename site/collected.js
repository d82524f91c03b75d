// The last log that was collected. The page that collects leaves it here for the page that answers.

const STORE = "logs";

/**
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore, key: string) => IDBRequest<T>} ask
 * @returns {Promise<T>}
 */
function withStore(mode, ask) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("gasdim", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, mode);
      // Several copies of the site may share an origin.
      const request = ask(transaction.objectStore(STORE), new URL("./", location.href).pathname);
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  });
}

/** @param {File} log */
export const keepLog = (log) => withStore("readwrite", (store, key) => store.put(log, key));

/** @returns {Promise<File | undefined>} */
export const lastLog = () => withStore("readonly", (store, key) => store.get(key)).catch(() => undefined);

/** @typedef {{title: string, table: string}} Model A log's table without its rows. */

const MODEL_KEY = "gasdim-model";

/**
 * Hands a model to the next page in this tab.
 * @param {Model} model
 */
export function keepModel(model) {
  sessionStorage.setItem(MODEL_KEY, JSON.stringify(model));
}

/**
 * It is given only once, so that no later log gets it unasked.
 * @returns {Model | undefined}
 */
export function takeModel() {
  try {
    const json = sessionStorage.getItem(MODEL_KEY);
    sessionStorage.removeItem(MODEL_KEY);
    return json ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}
