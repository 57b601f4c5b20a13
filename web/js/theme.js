// Light or dark: the device's choice, until the operator makes another.

import { forGood } from './memory.js';

const chosen = forGood('theme');
const deviceIsDark = matchMedia('(prefers-color-scheme: dark)');

const theme = () => chosen.get() || (deviceIsDark.matches ? 'dark' : 'light');

export const otherTheme = () => (theme() === 'dark' ? 'light' : 'dark');

function apply() {
  document.documentElement.dataset.theme = theme();
  window.dispatchEvent(new Event('themechange'));
}

export function switchTheme() {
  chosen.set(otherTheme());
  apply();
}

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

deviceIsDark.onchange = apply;
apply();
