// Forms, and the fields in them that hold numbers.

import { h } from './dom.js';
import { readDuration, readNumber, readPoints } from './numbers.js';
import { toast } from './toast.js';
import { t } from './words.js';

const READERS = { number: readNumber, duration: readDuration, points: readPoints };

/** `holds` is a key of READERS. */
export const numericInput = (holds, attributes) => h('input', {
  'data-holds': holds, autocomplete: 'off', autocapitalize: 'none', spellcheck: 'false',
  ...attributes,
});

/**
 * Not of type "number", where a browser drops a comma as it is typed. A phone's decimal keypad may
 * lack the minus sign, so only a field that cannot be negative asks for it.
 */
export const numberInput = (name, { signed, ...attributes } = {}) =>
  numericInput('number', { name, inputmode: !signed && 'decimal', ...attributes });

/** Null, having said why, if a number is in doubt. */
function fieldsOf(element) {
  const fields = Object.fromEntries(new FormData(element));

  for (const input of element.querySelectorAll('[data-holds]:enabled')) {
    try {
      fields[input.name] = READERS[input.dataset.holds](input.value);
    } catch (error) {
      toast('bad', t('frame.refused'), error.message);
      input.focus();
      return null;
    }
  }
  return fields;
}

/** `submit` gets the named fields, as an object, and the form. */
export const form = (submit, ...content) => h('form', {
  onsubmit(event) {
    event.preventDefault();

    const fields = fieldsOf(event.target);

    if (fields) submit(fields, event.target);
  },
}, content);
