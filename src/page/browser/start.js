// The page with the engine inside it: the remote, a dock of what a rig's keyboard and sockets would be, and a welcome.

import { link, useSocket } from '../connection.js';
import { find } from '../dom.js';
import { startDrop } from './drop.js';
import { attempt, openSocket, showFailure, startHost } from './host.js';
import { startInput, startMidi } from './inputs.js';
import { linkedSound, openLink, startLinks } from './links.js';
import { playDemo, startPieces } from './pieces.js';
import { startTypedKeys } from './typed-keys.js';

const welcome = find('welcome', HTMLDialogElement);

async function start() {
  const engine = await startHost();
  useSocket(openSocket);
  startLinks();
  startPieces(engine);
  await import('../main.js');
  await new Promise((resolve) => link.watch((state) => state === 'online' && resolve(state)));
  startMidi(engine);
  startInput(engine);
  startTypedKeys();
  startDrop(() => welcome.close());
  find('dock').inert = false;
}

/**
 * A link changes nothing until the player has said so.
 * @param {Promise<void>} started
 */
function invite(started) {
  const sound = linkedSound();
  find('welcome-link').hidden = sound === undefined;
  welcome.returnValue = '';
  welcome.onclose = () => attempt(async () => {
    const choice = welcome.returnValue;
    if (linkedSound() !== undefined) location.replace('#play');
    await started;
    if (choice && sound !== undefined) await openLink(sound);
    if (choice === 'hear') await playDemo();
  });
  if (!welcome.open) welcome.showModal();
}

if (!location.hash) history.replaceState(null, '', '#play');
find('keys').closest('section')?.querySelector('h2')?.replaceChildren('Voicing and scale');
find('dock-keys').append(find('octave-down'), find('keys'), find('octave-up'));
const started = start();
started.catch(({ message }) => {
  welcome.close();
  showFailure(`Reedbar could not start: ${message}`);
});
invite(started);
addEventListener('hashchange', () => linkedSound() !== undefined && invite(started));
