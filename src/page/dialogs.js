// Questions and passing notices.

import { find } from './dom.js';

const NOTICE_MS = 6000;
let noticeTimer = 0;

/** @param {string} text */
export function notify(text) {
  const notice = find('notice');
  notice.textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => notice.replaceChildren(), NOTICE_MS);
}

/**
 * @param {string} question
 * @param {string} verb The label of the button that agrees.
 * @param {string} [suggestion] With one, the dialog asks for a name.
 * @returns {Promise<string | undefined>} The name, or undefined if the player backs out.
 */
export function ask(question, verb, suggestion) {
  const dialog = find('question', HTMLDialogElement);
  const name = find('answer', HTMLInputElement);
  find('question-text').textContent = question;
  find('agree').textContent = verb;
  find('cancel').onclick = () => dialog.close();
  name.hidden = name.disabled = suggestion === undefined;
  name.value = suggestion ?? '';
  dialog.returnValue = '';
  dialog.showModal();
  name.select();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? name.value.trim() : undefined);
  });
}

/**
 * @param {string} question
 * @param {string} verb
 */
export async function agrees(question, verb) {
  return (await ask(question, verb)) !== undefined;
}

/**
 * Asks for a name, and asks again before a name that is in use is written over.
 * @param {string} question
 * @param {string} suggestion
 * @param {string[]} taken
 */
export async function askNameToSave(question, suggestion, taken) {
  const name = await ask(question, 'Save', suggestion);
  const clash = taken.find((other) => other.toLowerCase() === name?.toLowerCase());
  if (!clash || clash === suggestion) return name;
  return (await agrees(`Replace “${clash}”?`, 'Replace')) ? name : undefined;
}
