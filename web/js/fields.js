// A form field for each type of the settings table. Values travel as the texts that `set` takes.

import { h } from './dom.js';
import { brief } from './format.js';
import { numberInput, numericInput } from './forms.js';
import { select } from './widgets.js';
import { t, term } from './words.js';

export function textOf(value) {
  if (value === null || value === undefined) return '';
  if (!Array.isArray(value)) return String(value);
  if (value.length === 0) return '[]';
  return value.map(textOf).join(value.some(Array.isArray) ? '; ' : ', ');
}

/** A key that is not set, or need not be, has an empty choice. */
function choice(key, text, options, attributes) {
  const optional = text === '' || (key.default === null && key.type === 'name');

  return select(optional ? [['', '–'], ...options] : options, text, attributes);
}

/** A word that may stand in its place needs the whole keyboard, as a minus sign does. */
const number = (key, text, attributes) => numberInput(attributes.name,
  { ...attributes, value: text, signed: key.min === null || key.min < 0 || Boolean(key.choices) });

const plain = (key, text, attributes) =>
  h('input', { ...attributes, value: text, autocapitalize: 'none', spellcheck: 'false' });

const CONTROLS = {
  boolean: (key, text, attributes) =>
    choice(key, text, [['true', t('settings.yes')], ['false', t('settings.no')]], attributes),
  word: (key, text, attributes) =>
    choice(key, text, key.choices.map((word) => [word, term('choice', word)]), attributes),
  name: (key, text, attributes) =>
    choice(key, text, key.choices.map((name) => [name, name]), attributes),
  integer: number,
  number,
  duration: (key, text, attributes) => numericInput('duration', { ...attributes, value: text }),
  list: (key, text, attributes) => (key.key === 'curve'
    ? numericInput('points', { ...attributes, value: text }) : plain(key, text, attributes)),
  secret: (key, text, attributes) => h('input', {
    ...attributes, type: 'password', autocomplete: 'new-password',
    placeholder: t('settings.unchanged'),
  }),
};

export const control = (key, text, attributes) =>
  (CONTROLS[key.type] || plain)(key, text, { ...attributes, disabled: !key.writable });

/** A key may mean something else in one section, which then has its own word for it. */
export const labelOf = (section, { key }) => term('key', `${section}.${key}`,
  term('key', key, key[0].toUpperCase() + key.slice(1).replace(/_/g, ' ')));

/** As it is typed, in any language. */
function typedDuration(seconds) {
  const units = [['d', 86400], ['h', 3600], ['min', 60], ['s', 1], ['ms', 0.001]];
  const [unit, size] = units.find(([, unitS]) => seconds >= unitS) || ['', 1];

  return brief(seconds / size) + unit;
}

/** What may be typed: "0 – 45", "5min – 1d · demand, off". */
export function limitsOf({ type, min, max, choices }) {
  const end = type === 'duration' ? typedDuration : brief;

  return [
    min !== null && max !== null && `${end(min)} – ${end(max)}`,
    ['duration', 'number', 'names'].includes(type) && choices && choices.join(', '),
  ].filter(Boolean).join(' · ');
}
