// Commands that change something: each asks for the passcode if it must, and tells how it ended.

import { call } from './api.js';
import { awaitsRelease } from './condition.js';
import { confirmed } from './dialog.js';
import { live, refresh } from './live.js';
import { ensureSignedIn } from './signin.js';
import { clearToast, toast, warn } from './toast.js';
import { t } from './words.js';

export const hasWarning = (result) => (result.warnings || []).length > 0;

/** The result; null if the operator would not sign in. Throws a Refusal. */
export async function change(...request) {
  clearToast();
  if (!await ensureSignedIn()) return null;
  try {
    const result = await call(...request);

    if (hasWarning(result) && !result.confirm) warn(result.message);
    return result;
  } finally {
    await refresh();
  }
}

/** A request that got no answer may well have been carried out. */
export const headlineOf = (refusal) =>
  (refusal.code === 'unanswered' ? t('frame.unknown_outcome') : t('frame.refused'));

/** As change(), with the outcome in a toast; null after a refusal too. */
export async function act(...request) {
  try {
    const result = await change(...request);

    if (result && !hasWarning(result)) toast('good', t('frame.done'), result.message);
    return result;
  } catch (refusal) {
    toast('bad', headlineOf(refusal), refusal.message);
    return null;
  }
}

/** For a relay or an output. aquad would first end the hold of a channel that has the same name. */
export async function releaseEquipment(name) {
  const channel = live.status.channels[name];

  if (channel && awaitsRelease(channel) &&
    !await confirmed(name, t('run.hold_first', { name }), t('run.resume'))) return;
  act('release', [name]);
}
