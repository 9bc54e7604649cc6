// Renders what is cued to a WAV file, a piece at a time, so that the controls go on working.

import { ask, askText } from './host.js';

const PIECE_FRAMES = 8192;
const CHANNELS = 2;
const SAMPLE_BYTES = 3;

/**
 * @param {number} dataBytes
 * @param {number} rate
 */
function header(dataBytes, rate) {
  const frameBytes = CHANNELS * SAMPLE_BYTES;
  const integers = 1;
  return ['RIFF', Uint32Array.of(36 + dataBytes), 'WAVEfmt ', Uint32Array.of(16), Uint16Array.of(integers, CHANNELS),
    Uint32Array.of(rate, rate * frameBytes), Uint16Array.of(frameBytes, 8 * SAMPLE_BYTES), 'data',
    Uint32Array.of(dataBytes)];
}

/**
 * Mixes the channels as the worklet's input does.
 * @param {AudioBuffer | undefined} audio
 * @param {number} firstFrame
 */
function pieceOf(audio, firstFrame) {
  const piece = new Float32Array(PIECE_FRAMES);
  const channels = Math.min(2, audio?.numberOfChannels ?? 0);
  for (let channel = 0; audio && channel < channels; ++channel) {
    audio.getChannelData(channel).subarray(firstFrame, firstFrame + PIECE_FRAMES)
      .forEach((sample, frame) => (piece[frame] += sample / channels));
  }
  return new Uint8Array(piece.buffer);
}

/**
 * @param {number} rate
 * @param {AudioBuffer | undefined} audio What goes in beside the piano.
 * @param {(share: number) => boolean} goesOn
 * @returns {Promise<Blob | undefined>} Nothing if it was called off.
 */
export async function renderWav(rate, audio, goesOn) {
  const [frames] = await Promise.all([askText('cued_frames'), ask('start_bounce')]);
  /** @type {Blob[]} */
  const pieces = [];
  for (let frame = 0; goesOn(Math.min(1, frame / (Number(frames) + 1))); frame += PIECE_FRAMES) {
    const samples = await ask('bounce', '', pieceOf(audio, frame));
    if (samples.length === 0) {
      return new Blob([...header(frame * CHANNELS * SAMPLE_BYTES, rate), ...pieces], { type: 'audio/wav' });
    }
    pieces.push(new Blob([samples]));
  }
  return undefined;
}
