// The rig's state as the server last told it, parameters apart. Only the server changes these cells.

import { Cell } from './cell.js';
import { on } from './connection.js';

/**
 * @template T
 * @param {string} address
 * @param {(...args: any[]) => T} read With no arguments, gives the value before the first message.
 */
export function mirror(address, read) {
  const cell = new Cell(read());
  on(address, (...args) => cell.set(read(...args)));
  return cell;
}

/** @param {string[]} all */
const names = (...all) => all;
const name = (text = '') => text;

/** A mistake in a netlist. Its cause is empty if there is none. */
export const finding = (file = '', line = 0, column = 0, cause = '') => ({ file, line, column, cause });

/** @param {(string | number)[]} args */
function readMappings(...args) {
  return Array.from({ length: args.length / 3 }, (_, index) => {
    const [id, channel, controller] = args.slice(3 * index);
    return { id: String(id), channel: Number(channel), controller: Number(controller) };
  });
}

export const rig = {
  preset: mirror('/preset/current', (title = '', number = -1, edited = 0) => (
    { name: title, number, edited: edited !== 0 })),
  presets: mirror('/preset/list', names),
  userPresets: mirror('/preset/user', names),
  setList: mirror('/setlist/current', names),
  setLists: mirror('/setlist/list', names),
  circuit: mirror('/circuit/current', name),
  /** Rises whenever that netlist is loaded again. */
  circuitLoads: mirror('/circuit/current', (_name, count = 0) => count),
  circuits: mirror('/circuit/list', names),
  circuitProblem: mirror('/circuit/problem', finding),
  learning: mirror('/learning', name),
  mappings: mirror('/mappings', readMappings),
  audio: mirror('/audio', (state = 'running', rateHz = 0, frames = 0) => ({ state, rateHz, frames })),
  touch: mirror('/touch', (notes = 0, velocity = 0, blow = 0, pedal = -1, lift = 0) => (
    { notes, velocity, blow, pedal, lift })),
  keyboards: mirror('/keyboards', names),
  configurationProblems: mirror('/configuration/problems', names),
};
