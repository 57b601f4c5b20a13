// How an alarm reads, wherever it is shown. aquad lists them worst first.

import { CELSIUS, NO_NUMBER, duration, fixed, scaleOf } from './format.js';
import { live } from './live.js';
import { t, term } from './words.js';

export const keyOf = ({ name, subject }) => `${name} ${subject}`;

/** A horn with `repeat` sounds again for one that was acknowledged. */
export const awaitsAck = (alarm) => alarm.sounding || (!alarm.acknowledged && !alarm.shelved);

export const needsAttention = (alarm) => alarm.active || awaitsAck(alarm);

export function alarmTone(alarm) {
  if (!needsAttention(alarm)) return 'idle';
  return alarm.active && alarm.severity === 'critical' ? 'bad' : 'caution';
}

function stateText(alarm) {
  if (alarm.shelved) {
    return t(alarm.active ? 'alarm.shelved_active' : 'alarm.shelved',
      { time: duration(alarm.shelved_s) });
  }
  if (!alarm.active) return t('alarm.ended');
  return awaitsAck(alarm) ? t('alarm.active') : t('alarm.acknowledged');
}

export const alarmCondition = (alarm) => (live.stale ? { tone: 'idle', text: t('frame.stale') }
  : { tone: alarmTone(alarm), sign: alarm.shelved ? 'hold' : undefined, text: stateText(alarm) });

/** "low", "high", "cold" or "warm" */
export function sideOf({ side, unit }) {
  return unit === CELSIUS ? { low: 'cold', high: 'warm' }[side] : side;
}

function limitSentence({ reading, channels, subject }) {
  const scale = scaleOf(reading);
  // In whole °F, a value just past its limit could seem to be inside it.
  const number = reading.unit === CELSIUS
    ? fixed(scale.convert(reading.value), 1) : reading.display || NO_NUMBER;

  return t(`limit.${reading.phase}`, {
    channel: channels[0] || subject,
    side: t(`limit.${sideOf(reading)}`),
    value: `${number}\u00a0${scale.unit}`,
    beyond: t(`limit.${reading.side === 'low' ? 'under' : 'over'}`,
      { limit: scale.level(reading.limit) }),
    limit: scale.level(reading.limit),
    clears: scale.level(reading.clears_at),
  });
}

/** Null for a kind that this panel does not know. */
function titleOf(alarm) {
  const title = term('alarm_kind', alarm.kind, null) && t(`alarm_kind.${alarm.kind}`, alarm);

  if (alarm.kind === 'restart' && alarm.away_s !== null) {
    return t('alarm.away', { time: duration(alarm.away_s) });
  }
  return alarm.kind === 'config' && alarm.severity === 'critical' ? t('plant.fallback') : title;
}

/** The headline is in the panel's language; the detail is the user's label, or aquad's English. */
export function wordsOf(alarm) {
  if (alarm.reading) return { headline: limitSentence(alarm), detail: alarm.label };

  const title = titleOf(alarm);

  return title ? { headline: title, detail: alarm.text } : { headline: alarm.text, detail: null };
}

/** Those that need attention, worst first. */
export const alarmsOn = (channel) =>
  live.status.alarms.filter((alarm) => needsAttention(alarm) && alarm.channels.includes(channel));
