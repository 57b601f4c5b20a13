// The outcome of the last action. A refusal stays until it is tapped away, or the screen is left.

import { fill, h } from './dom.js';
import { banner } from './widgets.js';

const SHOWN_MS = 5000;

const place = document.getElementById('toast');
let timer;

export function clearToast() {
  clearTimeout(timer);
  fill(place);
}

export function toast(tone, headline, detail) {
  clearToast();
  fill(place, banner(tone, h('strong', headline), detail && h('p', detail)));
  if (tone === 'good') timer = setTimeout(clearToast, SHOWN_MS);
}

place.onclick = clearToast;
window.addEventListener('hashchange', clearToast);
