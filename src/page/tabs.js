// The address's fragment names the view, so Back and bookmarks work.

import { Cell } from './cell.js';
import { find } from './dom.js';

export const view = new Cell('');

export function startTabs() {
  const links = [...find('tabs').querySelectorAll('a')];
  const show = () => {
    const current = links.find((link) => link.hash === location.hash) ?? links[0];
    for (const link of links) {
      link.setAttribute('aria-current', link === current ? 'page' : 'false');
      find(`${link.hash.slice(1)}-view`).hidden = link !== current;
    }
    document.body.dataset.view = current.hash.slice(1);
    view.set(current.hash.slice(1));
    scrollTo(0, 0);
  };
  addEventListener('hashchange', show);
  show();
}
