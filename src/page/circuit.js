// The Circuit view: slot A, its response and the netlist editor.

import { watchAll } from './cell.js';
import { link, on, send } from './connection.js';
import { find } from './dom.js';
import { problemInWords } from './files.js';
import { followSlot, startNetlists } from './netlists.js';
import { parameterOf } from './parameter.js';
import { responsePlot } from './plot.js';
import { rig } from './rig.js';
import { view } from './tabs.js';
import { unit } from './units.js';

/** @import { Group } from './parameter.js' */

const PLOT_DELAY_MS = 150;

const isInView = () => view.value === 'circuit' && link.value === 'online';

/** @param {number[]} pairs Hz and dB in turn. */
function showResponse(...pairs) {
  const points = Array.from({ length: pairs.length / 2 }, (_, i) => ({ hz: pairs[2 * i], db: pairs[2 * i + 1] }));
  find('response').replaceChildren(responsePlot(points));
  find('no-response').hidden = points.length > 0;
}

/**
 * Asks one question at a time, so that a slow machine is never behind by more than one.
 * @param {Group} group
 */
function startResponse(group) {
  let stale = true;
  let waiting = false;
  const stopWaiting = () => (waiting = false);
  setInterval(() => {
    if (waiting || !stale || !isInView()) return;
    [waiting, stale] = [true, false];
    send('/circuit/response');
  }, PLOT_DELAY_MS);
  watchAll([link, rig.circuitLoads, ...group.parameters.map(({ shown }) => shown)], () => (stale = true));
  link.watch(stopWaiting);
  on('/error', (address) => address.endsWith('/circuit/response') && stopWaiting());
  on('/circuit/response', stopWaiting);
  on('/circuit/response', showResponse);
  showResponse();
}

/** @param {Group[]} groups */
export function startCircuit(groups) {
  const slot = parameterOf(groups, 'circuit');
  const group = groups.find(({ power }) => power === slot);
  if (!group) return;
  find('circuit-side').prepend(unit(group));
  startNetlists(slot);
  startResponse(group);
  watchAll([view, link, slot.shown, rig.circuitLoads], () => isInView() && followSlot(slot));
  rig.circuitProblem.watch((problem) => (find('circuit-problem').textContent = problemInWords(problem)));
}
