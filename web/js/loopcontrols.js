// A loop's Auto/Manual switch, its set point and its manual output.

import { act } from './actions.js';
import { isManual } from './condition.js';
import { confirmed } from './dialog.js';
import { h } from './dom.js';
import { PERCENT, scaleOf } from './format.js';
import { form, numberInput } from './forms.js';
import { live, refresh } from './live.js';
import { ensureSignedIn } from './signin.js';
import { labelled, segments } from './widgets.js';
import { t } from './words.js';

const MODES = ['manual', 'auto'];

/** NaN for what aquad will refuse, in its own words. */
const numberOf = (text) => (text === '' ? NaN : Number(text));

const set = (name, values) => act('set',
  Object.entries(values).flatMap(([key, value]) => [`loops.${name}.${key}`, String(value)]));

/** The warning for a fixed output that can kill; else null. */
function riskOf({ duty }, output) {
  if (duty === 'aerator') return output <= 0 ? t('loop.no_air') : null;
  if (duty === 'other' || !output) return null;
  return t('loop.doses', { output: PERCENT.text(output) });
}

/** With the mode, lest the loop has gone back to auto meanwhile and the output is ignored. */
async function setManual(name, loop, text) {
  const risk = riskOf(loop, numberOf(text));

  if (risk && !await confirmed(`${name}: ${t('loop.manual')}`, risk, t('loop.manual'))) return null;
  return set(name, { mode: 'manual', manual: text });
}

/** From the output as it is once the passcode has been typed. */
async function goToManual(name) {
  if (!await ensureSignedIn()) return;
  await refresh();

  const loop = live.status.loops[name];

  if (loop && !isManual(loop)) setManual(name, loop, PERCENT.number(loop.output));
}

function turn(name, loop, mode) {
  if (mode === loop.mode) return;
  if (mode === 'manual') goToManual(name);
  else set(name, { mode });
}

const limitPassed = ({ limits }, value) => limits.find(({ source, below, above }) =>
  source === 'primary' && ((below !== null && value < below) || (above !== null && value > above)));

/** A slip of the decimal point would have the loop drive the water into its own alarm. */
async function setSetPoint(name, channel, text) {
  const scale = scaleOf(channel);
  const value = scale.convertBack(numberOf(text));
  const limit = limitPassed(channel, value);

  if (limit && !await confirmed(`${name}: ${t('loop.set_point')}`,
    t('loop.past_limit', { value: scale.setPoint(value), name: limit.name }), t('loop.set'))) {
    return null;
  }
  return set(name, { set_point: Number.isFinite(value) ? value : text });
}

/** What was typed stays until aquad has taken it. */
function entry(key, unit, signed, submit) {
  const label = t(`loop.new_${key}`) + (unit && ` (${unit})`);

  return form(async (fields, element) => await submit(fields[key]) && element.reset(),
    labelled(label, numberInput(key, { required: true, signed })),
    h('button', t('loop.set')));
}

export function loopControls(name, loop) {
  const channel = live.status.channels[loop.channel];
  const signed = !['do', 'ph', 'tss'].includes(channel.measure);

  return h('div.steering',
    segments(MODES.map((mode) => [mode, t(`loop.${mode}`)]), loop.mode,
      (mode) => turn(name, loop, mode)),
    entry('set_point', scaleOf(channel).unit, signed, (text) => setSetPoint(name, channel, text)),
    isManual(loop) &&
      entry('output', PERCENT.unit, loop.action === 'both', (text) => setManual(name, loop, text)));
}
