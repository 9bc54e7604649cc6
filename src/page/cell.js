/**
 * One value that views can watch.
 * @template T
 */
export class Cell {
  /** @param {T} value */
  constructor(value) {
    /** Change it through `set`. */
    this.value = value;
    /** @private @type {Set<(value: T) => void>} */
    this.watchers = new Set();
  }

  /** @param {T} value */
  set(value) {
    if (value === this.value) return;
    this.value = value;
    for (const watcher of this.watchers) watcher(value);
  }

  /**
   * Calls `watcher` now and after every change.
   * @param {(value: T) => void} watcher
   * @returns {() => void} Stops watching.
   */
  watch(watcher) {
    this.watchers.add(watcher);
    watcher(this.value);
    return () => this.watchers.delete(watcher);
  }
}

/**
 * Calls `watcher` now and whenever any of the cells changes.
 * @param {{watch(watcher: () => void): unknown}[]} cells
 * @param {() => void} watcher
 */
export function watchAll(cells, watcher) {
  for (const cell of cells) cell.watch(watcher);
}
