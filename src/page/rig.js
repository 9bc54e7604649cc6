// The rig's state as the server last told it, parameters apart. Only the server changes the cells of `rig`.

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

const song = (number = -1, preset = '', title = '', note = '') => ({ number, preset, title, note });

/**
 * Reads a message that is a table, row after row.
 * @template T
 * @param {number} width
 * @param {(...row: any[]) => T} read
 * @returns {(...args: any[]) => T[]}
 */
function rowsOf(width, read) {
  return (...args) => Array.from({ length: args.length / width }, (_, row) => (
    read(...args.slice(width * row, width * (row + 1)))));
}

/** @param {string} id */
const fileOf = (id) => ({
  current: mirror(`/${id}/current`, name),
  /** Rises whenever that file is loaded again. */
  loads: mirror(`/${id}/current`, (_name, count = 0) => count),
  names: mirror(`/${id}/list`, names),
  problem: mirror(`/${id}/problem`, finding),
});

const machine = (celsius = 0, hot = 0, shortOfPower = 0, canPowerOff = 0) => (
  { celsius, hot: hot !== 0, shortOfPower: shortOfPower !== 0, canPowerOff: canPowerOff !== 0 });

/** This page has asked the rig to shut down. */
export const shutDown = new Cell(false);

export const rig = {
  preset: mirror('/preset/current', (title = '', number = -1, edited = 0) => (
    { name: title, number, edited: edited !== 0 })),
  presets: mirror('/preset/list', names),
  userPresets: mirror('/preset/user', names),
  setList: mirror('/setlist/current', names),
  setLists: mirror('/setlist/list', names),
  titles: mirror('/setlist/titles', names),
  notes: mirror('/setlist/notes', names),
  song: mirror('/song/current', song),
  nextSong: mirror('/song/next', song),
  undo: mirror('/undo/next', (what = '', serial = 0) => ({ what, serial })),
  files: Object.fromEntries(
    ['circuit', 'circuit_b', 'circuit_c', 'cabinet', 'voicing', 'scale'].map((id) => [id, fileOf(id)])),
  pedalLibrary: mirror('/circuit/library', rowsOf(2, (pedal = '', summary = '') => ({ pedal, summary }))),
  learning: mirror('/learning', name),
  mappings: mirror('/mapping/list', rowsOf(5, (id = '', kind = '', channel = 0, number = 0, mode = '') => (
    { id, kind, channel, number, mode }))),
  devices: mirror('/devices', rowsOf(4, (port = '', ...obeyed) => ({ name: port, obeyed }))),
  takeSeconds: mirror('/take/seconds', (seconds = 0) => seconds),
  machine: mirror('/web/machine', machine),
  audio: mirror('/audio', (state = 'running', rateHz = 0, frames = 0) => ({ state, rateHz, frames })),
  touch: mirror('/touch', (notes = 0, velocity = 0, blow = 0, pedal = -1, lift = 0) => (
    { notes, velocity, blow, pedal, lift })),
  keyboards: mirror('/keyboards', names),
  configurationProblems: mirror('/configuration/problems', names),
};

// The server speaks of the machine only if there is something to say.
on('/web/welcome', () => rig.machine.set(machine()));
