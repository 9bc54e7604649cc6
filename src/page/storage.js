// What the browser keeps for this site. One that keeps nothing throws, and then a value lasts as long as the page.

/**
 * @param {string} key
 * @returns {string} Empty if there is nothing.
 */
export function kept(key) {
  try {
    return localStorage.getItem(key) ?? '';
  } catch {
    return '';
  }
}

/**
 * @param {string} key
 * @param {string} value Empty to forget it.
 */
export function keep(key, value) {
  try {
    if (value) localStorage.setItem(key, value);
    else localStorage.removeItem(key);
  } catch {
    // See above.
  }
}
