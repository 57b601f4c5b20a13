// A dialog over the screen, and a question in one.

import { h } from './dom.js';
import { banner, button } from './widgets.js';
import { t } from './words.js';

/** `contentOf` is given the dialog. Gives what it was closed with; '' after Escape. */
export async function showDialog(contentOf) {
  const dialog = h('dialog');

  dialog.append(contentOf(dialog));
  document.body.append(dialog);
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener('close', resolve));
  dialog.remove();
  return dialog.returnValue;
}

/** Whether the operator chose `verb`. Cancel comes first, and so has the focus. */
export const confirmed = async (title, text, verb, warnings = []) =>
  await showDialog((dialog) => h('div.stack',
    h('h2', title),
    h('p', text),
    warnings.map((warning) => banner('caution', h('p', warning))),
    h('div.actions',
      button(t('frame.cancel'), () => dialog.close()),
      button(verb, () => dialog.close('yes'), { class: 'primary' })))) === 'yes';
