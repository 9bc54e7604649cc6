import { connect, createServer } from 'node:net';
import { PHONE_ADDRESS } from './rig.js';
import { listen } from './system.js';

/** Stands for the Wi-Fi: through it, the server sees the browser at another address. */
export class Relay {
  /** While set, bytes vanish and neither end is told. */
  outOfRange = false;
  /** @type {import('node:net').Socket[]} */
  sockets = [];
  server = createServer();

  /**
   * @param {number} rigPort
   * @returns {Promise<string>} The page's address through the relay.
   */
  async start(rigPort) {
    this.server.on('connection', (browser) => {
      const rig = connect({ host: '127.0.0.1', port: rigPort, localAddress: PHONE_ADDRESS });
      for (const [from, to] of [[browser, rig], [rig, browser]]) {
        from.on('data', (bytes) => this.outOfRange || to.write(bytes));
        from.on('close', () => to.end());
        from.on('error', () => to.destroy());
        this.sockets.push(from);
      }
    });
    return `http://127.0.0.1:${await listen(this.server)}/`;
  }

  stop() {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }
}
