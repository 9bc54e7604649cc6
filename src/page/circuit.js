// The Circuit view: one of the slots, its response, its nodes, a scope and the netlist editor.

import { Cell, watchAll } from './cell.js';
import { link, on, send } from './connection.js';
import { element, find } from './dom.js';
import { problemInWords } from './files.js';
import { startNetlistDrop } from './netlist-drop.js';
import { followSlot, startNetlists } from './netlists.js';
import { showNodes, startNodes } from './nodes.js';
import { responsePlot } from './plot.js';
import { rig } from './rig.js';
import { startScope } from './scope.js';
import { view } from './tabs.js';
import { unit } from './units.js';

/** @import { Group, Parameter } from './parameter.js' */

const PLOT_DELAY_MS = 150;

const isInView = () => view.value === 'circuit' && link.value === 'online';

/** @param {number[]} pairs Hz and dB in turn. */
function showResponse(...pairs) {
  const points = Array.from({ length: pairs.length / 2 }, (_, i) => ({ hz: pairs[2 * i], db: pairs[2 * i + 1] }));
  find('response').replaceChildren(responsePlot(points));
  find('no-response').hidden = points.length > 0;
}

/**
 * Keeps an answer about the slot's circuit fresh. It asks one question at a time, so that a slow machine is never
 * behind by more than one.
 * @param {string} question
 * @param {(...answer: any[]) => void} show
 * @param {Cell<Parameter>} slot
 * @param {{group: Group, chooser: Parameter}[]} slots
 */
function keepAsking(question, show, slot, slots) {
  let stale = true;
  let waiting = false;
  const stopWaiting = () => (waiting = false);
  setInterval(() => {
    if (waiting || !stale || !isInView()) return;
    [waiting, stale] = [true, false];
    send(`/${slot.value.row.id}/${question}`);
  }, PLOT_DELAY_MS);
  for (const { group, chooser: { row } } of slots) {
    watchAll([rig.files[row.id].loads, ...group.parameters.map(({ shown }) => shown)], () => (stale = true));
    on(`/${row.id}/${question}`, stopWaiting);
    on(`/${row.id}/${question}`, (...answer) => row === slot.value.row && show(...answer));
  }
  watchAll([link, slot], () => (stale = true));
  link.watch(stopWaiting);
  on('/error', (address) => address.endsWith(`/${question}`) && stopWaiting());
  show();
}

/**
 * @param {Cell<Parameter>} slot The one in view.
 * @param {Group} group
 * @param {Parameter} chooser
 */
function addSlot(slot, group, chooser) {
  const panel = unit(group);
  const button = element('button', { class: 'grow' }, group.name);
  const { loads, problem } = rig.files[chooser.row.id];
  find('slots').append(button);
  find('response-panel').before(panel);
  button.onclick = () => slot.set(chooser);
  watchAll([slot, problem], () => {
    panel.hidden = slot.value !== chooser;
    button.setAttribute('aria-pressed', String(!panel.hidden));
    if (!panel.hidden) find('circuit-problem').textContent = problemInWords(problem.value);
  });
  watchAll([view, link, slot, chooser.shown, loads], () => isInView() && slot.value === chooser && followSlot(chooser));
}

/** @param {Group[]} groups */
export function startCircuit(groups) {
  const slots = groups.flatMap((group) => (group.place && group.power ? [{ group, chooser: group.power }] : []));
  const slot = new Cell(slots[0].chooser);
  startNetlists(slot);
  startNetlistDrop();
  startNodes();
  startScope(slot, slots.map(({ chooser }) => chooser));
  keepAsking('response', showResponse, slot, slots);
  keepAsking('nodes', showNodes, slot, slots);
  for (const { group, chooser } of slots) addSlot(slot, group, chooser);
}
