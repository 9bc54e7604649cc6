// The state folder's files in IndexedDB, by their paths.

/** @import { Bytes } from './control.js' */

const FILES = 'files';

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const resultOf = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

/** Rejected if the browser keeps nothing for this site. */
export async function openStore() {
  const opening = indexedDB.open('reedbar', 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(FILES);
  const database = await resultOf(opening);
  const stored = database.transaction(FILES).objectStore(FILES);
  const [paths, contents] = await Promise.all([resultOf(stored.getAllKeys()), resultOf(stored.getAll())]);
  /** @type {Map<string, {bytes?: Bytes}>} The last change to each path that is not yet known to be stored. */
  const unstored = new Map();
  return {
    /** @type {[string, Bytes][]} */
    files: paths.map((path, index) => [String(path), contents[index]]),

    /**
     * All of them, or none. What a full store has refused goes along with the next changes, which may make room.
     * @param {[string, Bytes | undefined][]} changes
     */
    change: (changes) => new Promise((resolve, reject) => {
      for (const [path, bytes] of changes) unstored.set(path, { bytes });
      const tried = [...unstored];
      const transaction = database.transaction(FILES, 'readwrite');
      const files = transaction.objectStore(FILES);
      for (const [path, { bytes }] of tried) {
        if (bytes) files.put(bytes, path);
        else files.delete(path);
      }
      transaction.oncomplete = () => {
        for (const [path, change] of tried) if (unstored.get(path) === change) unstored.delete(path);
        resolve(undefined);
      };
      transaction.onabort = () => reject(transaction.error);
    }),
  };
}
