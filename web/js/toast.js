// The outcome of the last action. A refusal stays until it is tapped away, or the screen is left.
// A warning is about something that was done, so it stays until it is dismissed, whatever follows.

import { fill, h } from './dom.js';
import { banner, button } from './widgets.js';
import { t } from './words.js';

const SHOWN_MS = 5000;
const READING_MS = 50; // more for each character

const [outcome, warnings] = [h('div.outcome', { onclick: clearToast }), h('div.warnings')];
let timer;

export function clearToast() {
  clearTimeout(timer);
  fill(outcome);
}

export function toast(tone, headline, detail = '') {
  clearToast();
  fill(outcome, banner(tone, h('strong', headline), detail && h('p', detail)));
  if (tone === 'good') timer = setTimeout(clearToast, SHOWN_MS + READING_MS * detail.length);
}

export function warn(detail) {
  const note = banner('caution', h('strong', t('frame.warning')), h('p', detail));

  note.append(button(t('frame.dismiss'), () => note.remove()));
  fill(warnings, note, [...warnings.children].filter((old) => !old.isEqualNode(note)));
}

fill(document.getElementById('toast'), outcome, warnings);
window.addEventListener('hashchange', clearToast);
