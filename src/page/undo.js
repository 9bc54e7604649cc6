// Brings back what was removed: offered at once after a removal, and for as long as the rig remembers it.

import { link, send } from './connection.js';
import { find } from './dom.js';
import { rig } from './rig.js';
import { view } from './tabs.js';

const OFFER_MS = 10_000;

export function startUndo() {
  const offer = find('undo-offer');
  const standing = [...document.querySelectorAll('button')].filter((button) => button.classList.contains('undo'));
  const withdraw = () => (offer.hidden = true);
  let newest = 0;
  let timer = 0;
  for (const button of [find('undo'), ...standing]) button.onclick = () => send('/undo');
  rig.undo.watch(({ what, serial }) => {
    for (const button of standing) {
      button.hidden = !what;
      button.textContent = `Bring back ${what}`;
    }
    find('undo-text').textContent = `Removed ${what}`;
    // What comes with the whole state is old, and a restarted server counts from 1 again.
    const isNews = link.value === 'online' && serial > newest;
    newest = link.value === 'online' ? Math.max(newest, serial) : serial;
    offer.hidden = !isNews || view.value === 'stage';
    clearTimeout(timer);
    timer = setTimeout(withdraw, OFFER_MS);
  });
  view.watch(withdraw);
  link.watch(withdraw);
}
