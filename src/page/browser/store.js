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
  return {
    /** @type {[string, Bytes][]} */
    files: paths.map((path, index) => [String(path), contents[index]]),

    /**
     * All of them, or none.
     * @param {[string, Bytes | undefined][]} changes
     */
    change: (changes) => new Promise((resolve, reject) => {
      const transaction = database.transaction(FILES, 'readwrite');
      const files = transaction.objectStore(FILES);
      for (const [path, bytes] of changes) {
        if (bytes) files.put(bytes, path);
        else files.delete(path);
      }
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    }),
  };
}
