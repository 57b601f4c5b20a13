// Numbers as people type them, made into the text that aquad reads. Each reader throws an Error
// that says why, where a comma leaves the meaning in doubt. All else is for aquad to judge.

import { t } from './words.js';

const DECIMAL_COMMA = /^[+-]?\d*,\d+$/;
const THOUSANDS_TOO = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** A Chinese keyboard gives full-width digits and commas, and its own full stop. */
const plain = (typed) => typed.normalize('NFKC').replace(/。/g, '.').replace(/−/g, '-').trim();

export function readNumber(typed) {
  const text = plain(typed);
  const decimal = text.replace(',', '.');

  if (!text.includes(',')) return text;
  if (THOUSANDS_TOO.test(text)) {
    throw new Error(t('number.ambiguous', { text, decimal, whole: text.replace(',', '') }));
  }
  if (!DECIMAL_COMMA.test(text)) throw new Error(t('number.separators', { text }));
  return decimal;
}

/** "1,5min" */
export function readDuration(typed) {
  const [, number, unit] = plain(typed).match(/^(.*?)(\s*[a-z]*)$/i);

  return readNumber(number) + unit;
}

/** "1000, 1150; 4000, 5200,5": only a comma with a space after it parts two numbers. */
export const readPoints = (typed) => plain(typed).split(';').map((point) => {
  const numbers = point.split(/,\s+/);

  if (numbers.length === 1 && point.includes(',')) {
    throw new Error(t('number.point', { text: point.trim() }));
  }
  return numbers.map(readNumber).join(', ');
}).join('; ');
