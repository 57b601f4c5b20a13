// The dialog that asks for the passcode, or says why none will do.

import { currentAccess, signIn } from './api.js';
import { showDialog } from './dialog.js';
import { fill, h } from './dom.js';
import { form } from './forms.js';
import { banner, button, labelled } from './widgets.js';
import { t } from './words.js';

function passcodeForm(dialog) {
  const trouble = h('div', { role: 'alert' });
  const input = h('input', {
    type: 'password', name: 'passcode', autocomplete: 'current-password', required: true,
  });

  async function submit({ passcode }) {
    try {
      await signIn(passcode);
      dialog.close();
    } catch (error) {
      fill(trouble, banner('bad', h('strong', t('access.failed')), h('p', error.message)));
      input.select();
    }
  }

  return form(submit,
    h('h2', t('access.sign_in')),
    h('p.hint', t('access.why')),
    labelled(t('access.passcode'), input),
    trouble,
    h('div.actions',
      button(t('frame.cancel'), () => dialog.close()),
      h('button.primary', t('access.sign_in'))));
}

const readOnlyNote = (dialog) => form(() => dialog.close(),
  h('h2', t('access.read_only')),
  h('p.hint', t('access.read_only_why')),
  h('div.actions', h('button.primary', t('frame.close'))));

/** Whether the operator is signed in, once they have had the chance. */
export async function ensureSignedIn() {
  if (currentAccess() !== 'signed-in') {
    await showDialog(currentAccess() === 'read-only' ? readOnlyNote : passcodeForm);
  }
  return currentAccess() === 'signed-in';
}
