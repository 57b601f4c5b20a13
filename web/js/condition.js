// What state a part of the plant is in, as a tone and words. Stale data has no state.

import { duration } from './format.js';
import { live } from './live.js';
import { t, term } from './words.js';

const unlessStale = (condition) => (part) =>
  (live.stale ? { tone: 'idle', text: t('frame.stale') } : condition(part));

/** Held by an operator, or its probe may still be out of the water. */
export const awaitsRelease = (channel) => channel.hold_left_s !== null || channel.hold_ran_out;

export const isOverridden = (relay) => relay.override !== 'auto';

export const channelCondition = unlessStale((channel) => {
  const text = term('status', channel.status, channel.status_text);

  if (['starting', 'disabled'].includes(channel.status)) return { tone: 'idle', text };
  if (channel.status !== 'ok') return { tone: 'bad', text };
  if (channel.hold_ran_out) return { tone: 'bad', sign: 'hold', text: t('run.ran_out') };
  if (channel.held) return { tone: 'caution', sign: 'hold', text: term('hold', channel.hold) };
  if (channel.calibration_due) return { tone: 'caution', text: t('run.calibration_due') };
  if (channel.warning) return { tone: 'caution', text: t('ne107.maintenance_required') };
  if (channel.warming_up && channel.ne107 === 'out_of_specification') {
    return { tone: 'accent', sign: 'trends', text: t('run.warming_up') };
  }
  if (channel.ne107 !== 'good') return { tone: 'caution', text: term('ne107', channel.ne107) };
  return { tone: 'good', text };
});

export const relayCondition = unlessStale((relay) => {
  const text = relay.on ? t('relay.on') : t('relay.off');

  if (relay.fault) return { tone: 'bad', text: t('run.hardware_fault') };
  if (relay.cause === 'test') {
    return { tone: 'caution', sign: 'test', text: t('relay.tested', { state: text }) };
  }
  if (relay.latched) return { tone: 'bad', text: t('relay.latched') };
  if (isOverridden(relay)) {
    return { tone: 'caution', text: t(`override.in_${relay.override}`, { state: text }) };
  }
  if (relay.fault_reason) return { tone: 'bad', text: t('relay.faulted', { state: text }) };
  if (relay.mode === 'alarm') {
    return relay.on
      ? { tone: 'good', text: t('relay.no_alarm') }
      : { tone: 'bad', text: t('relay.alarm') };
  }
  return relay.on ? { tone: 'accent', sign: 'test', text } : { tone: 'idle', text };
});

/** Null while the output simply follows its source. */
export const outputCondition = unlessStale((output) => {
  if (output.fault) return { tone: 'bad', text: t('run.hardware_fault') };
  if (output.test) return { tone: 'caution', sign: 'test', text: t('run.in_test') };
  if (!output.faulted) return null;
  return { tone: output.fault_reason ? 'bad' : 'caution', text: t('run.fault_level') };
});

export const cleaningCondition = unlessStale((program) => {
  if (program.phase !== 'idle') {
    return { tone: 'accent', sign: 'hold', text: t(`cleaning.${program.phase}`, program) };
  }
  if (program.waiting) return { tone: 'accent', sign: 'hold', text: t('cleaning.waiting') };
  return null;
});

export function nextClean(program) {
  if (program.next_s !== null) return t('cleaning.next', { time: duration(program.next_s) });
  return program.every === 'off' ? t('cleaning.off') : t('cleaning.demand');
}

/** The whole plant: the gravest tone, and the names of the parts that have it. */
export function plantCondition(status) {
  const parts = [
    [status.channels, channelCondition],
    [status.relays, relayCondition],
    [status.outputs, outputCondition],
  ].flatMap(([entries, condition]) =>
    Object.entries(entries).map(([name, part]) => ({ name, ...condition(part) })));
  const own = { bad: status.fallback || status.calibration_lost, caution: status.notices.length };

  for (const tone of ['bad', 'caution']) {
    const names = parts.filter((part) => part.tone === tone).map((part) => part.name);

    if (names.length > 0 || own[tone]) return { tone, text: t(`plant.${tone}`), names };
  }

  const statuses = Object.values(status.channels).map((channel) => channel.status);

  if (statuses.includes('starting')) return { tone: 'idle', text: t('status.starting'), names: [] };
  if (!statuses.includes('ok')) return { tone: 'idle', text: t('plant.idle'), names: [] };
  return { tone: 'good', text: t('plant.good'), names: [] };
}
