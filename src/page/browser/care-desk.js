// The server's side of /reedbar/care, for transfer.js to talk to. With no network between them, it needs no PIN.

import { Refusal } from './control.js';

/** @import { Bytes, Control } from './control.js' */

/** As stage/backup.hpp has it. */
const MAX_BACKUP_BYTES = 64 * 1024 * 1024;

export class CareDesk {
  /**
   * @param {Control} control
   * @param {(message: string | ArrayBuffer) => void} tell
   */
  constructor(control, tell) {
    this.control = control;
    this.tell = tell;
    /** @type {{verb: string, name: string, bytes: Bytes, filled: number} | undefined} */
    this.incoming = undefined;
    this.outgoing = new Uint8Array();
  }

  /** @param {string | ArrayBuffer} message A command under /reedbar/care, or a piece of a file. */
  take(message) {
    try {
      if (typeof message === 'string') this.run(JSON.parse(message));
      else this.receive(new Uint8Array(message));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.say('failed', error.message);
    }
  }

  /** @private @param {string} leaf @param {(string | number)[]} args */
  say(leaf, ...args) {
    this.tell(JSON.stringify([`/reedbar/care/${leaf}`, ...args]));
  }

  /** @private @param {[string, string, number]} command */
  run([address, name, size]) {
    const verb = address.slice(address.lastIndexOf('/') + 1);
    if (verb === 'more') {
      this.tell(this.outgoing.buffer);
      this.outgoing = new Uint8Array();
    } else if (['backup', 'replaced', 'take'].includes(verb)) {
      this.outgoing = this.control.call(verb);
      this.say('file', this.outgoing.length);
    } else if (['upload', 'restore'].includes(verb)) {
      if (size === 0) throw new Refusal(`${name}: it is empty`);
      if (verb === 'upload') this.control.call('admit', name, String(Math.min(size, MAX_BACKUP_BYTES)));
      if (size > MAX_BACKUP_BYTES) throw new Refusal(`${name}: it is larger than the limit of 64 MiB`);
      this.incoming = { verb, name, bytes: new Uint8Array(size), filled: 0 };
      this.say('more');
    } else {
      throw new Refusal('unknown address');
    }
  }

  /** @private @param {Uint8Array} piece */
  receive(piece) {
    const file = this.incoming;
    if (!file || file.filled + piece.length > file.bytes.length) throw new Refusal('no such file was expected');
    file.bytes.set(piece, file.filled);
    file.filled += piece.length;
    if (file.filled < file.bytes.length) return this.say('more');
    this.incoming = undefined;
    this.say('done', this.control.text(file.verb, file.name, file.bytes) || 'The backup is restored.');
  }
}
