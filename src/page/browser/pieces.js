// What plays by itself: the demo, a MIDI file, an audio file, or the take. Any of them can be saved as a WAV.

import { saveFile } from '../care.js';
import { Cell, watchAll } from '../cell.js';
import { notify } from '../dialogs.js';
import { find } from '../dom.js';
import { rig } from '../rig.js';
import { ask, askText, attempt, scorePlaying } from './host.js';
import { renderWav } from './wav.js';

/** @typedef {{name: string, cue: () => Promise<string>, audio?: AudioBuffer}} Piece */

const MAX_MIDI_BYTES = 32 * 1024 * 1024;
const MAX_AUDIO_BYTES = 256 * 1024 * 1024;
/** A minute of stereo decodes to 23 MB however small its file, and a tab that runs out of memory is simply ended. */
const MAX_AUDIO_MINUTES = 30;
const HEADER_PATIENCE_MS = 10_000;

const menu = find('piece', HTMLSelectElement);
/** @type {Piece[]} The last may be a file. */
const pieces = [
  { name: 'Demo', cue: () => askText('cue_demo') },
  { name: 'Your playing', cue: () => askText('cue_take') },
];
const [TAKE, FILE] = [1, 2];
const audioPlaying = new Cell(/** @type {AudioBufferSourceNode | undefined} */ (undefined));
/** @type {AudioWorkletNode} */
let engine;
/** @type {object | undefined} Stands for the rendering that is under way. */
let saving;

function stop() {
  audioPlaying.value?.stop();
  audioPlaying.set(undefined);
  return ask('stop');
}

/** @param {Piece} piece */
async function play({ cue, audio }) {
  const notice = await cue();
  if (notice) notify(notice);
  stop();
  if (audio) {
    // It goes round, so that there is time to turn the knobs.
    audioPlaying.set(new AudioBufferSourceNode(engine.context, { buffer: audio, loop: true }));
    audioPlaying.value?.connect(engine);
    audioPlaying.value?.start();
  } else {
    await ask('play');
  }
}

export const playDemo = () => play(pieces[menu.selectedIndex = 0]);

/** @param {Piece} piece */
async function playFile(piece) {
  await play(piece);
  pieces[FILE] = piece;
  menu.options[FILE] = new Option(piece.name);
  menu.selectedIndex = FILE;
}

/**
 * @param {File} file
 * @param {number} limit
 */
function bytesOf(file, limit) {
  if (file.size > limit) throw new Error(`${file.name}: it is larger than the limit of ${limit >> 20} MiB`);
  return file.arrayBuffer();
}

/** @param {File} file */
export async function playMidiFile(file) {
  const bytes = new Uint8Array(await bytesOf(file, MAX_MIDI_BYTES));
  await playFile({ name: file.name, cue: () => askText('cue_midi', file.name, bytes) });
}

/**
 * @param {File} file
 * @returns {Promise<number>} By its header. Not finite if that does not say.
 */
function secondsOf(file) {
  const player = new Audio(URL.createObjectURL(file));
  player.preload = 'metadata';
  return new Promise((resolve) => {
    player.onloadedmetadata = player.onerror = () => resolve(player.duration);
    setTimeout(resolve, HEADER_PATIENCE_MS, NaN);
  }).finally(() => URL.revokeObjectURL(player.src));
}

/** @param {File} file */
export async function playAudioFile(file) {
  const refuseIfLong = (/** @type {number} */ seconds) => {
    if (!Number.isFinite(seconds) || seconds <= 60 * MAX_AUDIO_MINUTES) return;
    throw new Error(`${file.name}: it is longer than the limit of ${MAX_AUDIO_MINUTES} minutes`);
  };
  refuseIfLong(await secondsOf(file));
  const audio = await engine.context.decodeAudioData(await bytesOf(file, MAX_AUDIO_BYTES)).catch(() => {
    throw new Error(`${file.name}: it is no netlist, MIDI file or backup, and no audio that this browser can read`);
  });
  refuseIfLong(audio.duration);
  await playFile({ name: file.name, audio, cue: () => askText('cue_silence', audio.length) });
}

/** A second press calls it off. */
async function saveWav() {
  const button = find('save-wav');
  const mine = saving = saving ? undefined : {};
  const { name, cue, audio } = pieces[menu.selectedIndex];
  try {
    if (!mine) return;
    await cue();
    const file = await renderWav(engine.context.sampleRate, audio, (share) => {
      if (saving === mine) button.textContent = `Cancel · ${Math.round(100 * share)} %`;
      return saving === mine;
    });
    if (file) notify(saveFile(file, `reedbar-${name.replace(/\.\w+$/, '').replace(/\s+/g, '-').toLowerCase()}.wav`));
  } finally {
    if (saving === mine) saving = undefined;
    if (!saving) button.textContent = 'Save WAV';
  }
}

/** @param {AudioWorkletNode} node */
export function startPieces(node) {
  engine = node;
  const isPlaying = () => scorePlaying.value || audioPlaying.value !== undefined;
  const playChosen = () => attempt(() => play(pieces[menu.selectedIndex]));
  menu.replaceChildren(...pieces.map(({ name }) => new Option(name)));
  rig.takeSeconds.watch((seconds) => (menu.options[TAKE].disabled = seconds === 0));
  watchAll([scorePlaying, audioPlaying], () => (find('play-piece').textContent = isPlaying() ? 'Stop' : 'Listen'));
  find('play-piece').onclick = () => (isPlaying() ? stop() : playChosen());
  menu.onchange = () => isPlaying() && playChosen();
  find('panic').addEventListener('click', stop);
  find('save-wav').onclick = () => attempt(saveWav);
}
