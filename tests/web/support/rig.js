// The real server on a real jackd, watched from outside through liblo's and JACK's own tools.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Child, eventually, freeTcpPort, freeUdpPort } from './system.js';

const run = promisify(execFile);
export const PROGRAM = resolve(process.env.REEDBAR_BUILD ?? 'build', 'src/reedbar');
const RATE_HZ = 48000;

/** An allowed address that is not this machine's own, as a phone's is. */
export const PHONE_ADDRESS = '127.0.0.2';

export class Rig {
  folder = mkdtempSync(join(tmpdir(), 'reedbar-web-'));
  stateFolder = join(this.folder, 'state');
  env = {
    ...process.env,
    XDG_CONFIG_HOME: this.folder,
    // The same name every time: JACK has room for eight, and a server that is killed never gives its own back.
    JACK_DEFAULT_SERVER: 'reedbar-web-test',
    JACK_NO_START_SERVER: '1',
    JACK_NO_AUDIO_RESERVATION: '1',
    // Nothing watches for this file, so no test can power the machine off.
    REEDBAR_POWER_OFF_REQUEST: join(this.folder, 'power-off'),
    SYSFS_PATH: join(this.folder, 'sys'),
  };

  ports = { http: 0, osc: 0, feedback: 0 };
  /** @type {{server?: Child, jack?: Child, dump?: Child}} */
  children = {};

  /** @type {string[]} */
  jackFlags = [];

  /** @type {string[]} */
  serverFlags = [];

  get url() {
    return `http://127.0.0.1:${this.ports.http}/`;
  }

  /** @param {string} text For the next start. */
  configure(text) {
    mkdirSync(join(this.folder, 'reedbar'), { recursive: true });
    writeFileSync(join(this.folder, 'reedbar/config.toml'), text);
  }

  async start() {
    this.ports = { http: await freeTcpPort(), osc: await freeUdpPort(), feedback: await freeUdpPort() };
    this.children.dump = new Child(['oscdump', '-L', String(this.ports.feedback)]);
    await this.startJack();
    await this.startServer();
  }

  async startJack() {
    const server = ['jackd', '-n', this.env.JACK_DEFAULT_SERVER, '-r', ...this.jackFlags];
    this.children.jack = new Child([...server, '-d', 'dummy', '-r', String(RATE_HZ), '-p', '1024'], this.env);
    await eventually(() => this.run('jack_lsp'));
  }

  async startServer() {
    const { http, osc, feedback } = this.ports;
    const network = `--http-port ${http} --osc-port ${osc} --listen 127.0.0.1 --allow ${PHONE_ADDRESS}`;
    this.children.server = new Child(
      [PROGRAM, 'serve', '--state-dir', this.stateFolder, ...network.split(' '), ...this.serverFlags], this.env);
    if (this.children.dump) this.children.dump.output = '';
    await eventually(async () => {
      await this.osc('/subscribe', 'i', feedback);
      assert.match(this.feedback('/audio'), /running/, this.children.server?.output);
    });
  }

  async stop() {
    for (const child of [this.children.server, this.children.jack, this.children.dump]) await child?.stop();
    rmSync(this.folder, { recursive: true });
  }

  /**
   * @param {string} program
   * @param {string[]} args
   */
  async run(program, ...args) {
    return (await run(program, args, { env: this.env })).stdout;
  }

  /**
   * @param {string} address Without `/reedbar`.
   * @param {(string | number)[]} typesAndValues
   */
  async osc(address, ...typesAndValues) {
    const destination = ['127.0.0.1', String(this.ports.osc), `/reedbar${address}`];
    await this.run('oscsend', ...destination, ...typesAndValues.map(String));
  }

  /**
   * The arguments of the last message that an OSC subscriber got at this address, as oscdump prints them.
   * @param {string} address
   */
  feedback(address) {
    const lines = this.children.dump?.output.split('\n').slice(0, -1) ?? [];
    const words = lines.reverse().map((line) => line.split(' ')).find((line) => line[1] === `/reedbar${address}`);
    return words?.slice(3).join(' ') ?? '';
  }

  /**
   * Waits for an OSC subscriber to be told this.
   * @param {string} address
   * @param {string | number | RegExp} expected
   */
  async reports(address, expected) {
    await eventually(() => {
      const told = this.feedback(address);
      if (expected instanceof RegExp) assert.match(told, expected);
      else if (typeof expected === 'string') assert.equal(told, expected);
      else assert.ok(Math.abs(parseFloat(told) - expected) < 1e-3, `${address} is ${told}, not ${expected}`);
    });
  }

  async status() {
    const answers = () => this.children.dump?.output.split('/reedbar/status').length;
    const earlier = answers();
    await this.osc('/status');
    await eventually(() => assert.notEqual(answers(), earlier));
    const [, , , reeds, , keysDown] = this.feedback('/status').split(' ').map(Number);
    return { reeds, keysDown };
  }

  async pinFromDoctor() {
    const doctor = new Child([PROGRAM, 'doctor', '--state-dir', this.stateFolder], this.env);
    await doctor.ended;
    return /PIN\D*(\d{6})/.exec(doctor.output)?.[1] ?? assert.fail(doctor.output);
  }

  /**
   * Records the left output from silence, and gives its peak in dBFS over the half second after `play` makes a sound.
   * @param {() => Promise<unknown>} play
   */
  async peakDb(play) {
    const file = join(this.folder, 'take.wav');
    await this.osc('/panic');
    await eventually(async () => assert.equal((await this.status()).reeds, 0));
    rmSync(file, { force: true });
    const recorder = new Child(['jack_rec', '-f', file, '-b', '32', '-d', '100', 'reedbar:out_l'], this.env);
    try {
      await eventually(async () => assert.match(await this.run('jack_lsp', '-c', 'reedbar:out_l'), /jackrec/));
      await play();
      return await eventually(() => peakAfterOnset(readFileSync(file)));
    } finally {
      await recorder.stop();
    }
  }
}

/** @param {Buffer} wave A 32-bit mono file that is still being written. */
function peakAfterOnset(wave) {
  const start = wave.indexOf('data') + 8;
  const levels = Array.from({ length: (wave.length - start) >> 2 },
    (_, index) => Math.abs(wave.readInt32LE(start + 4 * index)) / 2 ** 31);
  const onset = levels.findIndex((level) => level > 1e-4);
  assert.ok(onset >= 0 && levels.length > onset + RATE_HZ / 2, 'nothing has been heard');
  return 20 * Math.log10(Math.max(...levels.slice(onset, onset + RATE_HZ / 2)));
}
