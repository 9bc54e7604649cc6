// Processes, ports and patience.

import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export const PATIENCE_MS = 40_000;

/**
 * Retries until `attempt` stops throwing, and then gives its result.
 * @template T
 * @param {() => T | Promise<T>} attempt
 */
export async function eventually(attempt) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

/** A program that never outlives the tests, even if they crash. */
export class Child {
  /**
   * @param {string[]} command
   * @param {NodeJS.ProcessEnv} env
   */
  constructor(command, env = process.env) {
    this.process = spawn('setpriv', ['--pdeathsig', 'TERM', ...command], { env, stdio: ['ignore', 'pipe', 'pipe'] });
    this.output = '';
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    this.ended = once(this.process, 'close');
  }

  /** @param {NodeJS.Signals} signal */
  async stop(signal = 'SIGTERM') {
    this.process.kill(signal);
    await this.ended;
  }
}

/**
 * Starts a server on a free port of the loopback interface.
 * @param {import('node:net').Server} server
 */
export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return /** @type {import('node:net').AddressInfo} */ (server.address()).port;
}

// Below the range from which the kernel gives other programs their ports, so that none takes ours during a restart.
const unusualPort = () => randomInt(10_000, 30_000);

export const freeTcpPort = () => eventually(async () => {
  const port = unusualPort();
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  await once(server.close(), 'close');
  return port;
});

export const freeUdpPort = () => eventually(async () => {
  const port = unusualPort();
  const socket = createSocket('udp4').bind(port, '127.0.0.1');
  try {
    await once(socket, 'listening');
  } finally {
    await once(socket.close(), 'close');
  }
  return port;
});
