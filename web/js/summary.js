// The whole plant in a few words: all that is amiss and that no alarm tells of.

import {
  inputCondition, isInterlocked, isManual, isOverridden, loopCondition, modeCondition,
  outputCondition, relayCondition, sensorCondition,
} from './condition.js';
import { h } from './dom.js';
import { banner } from './widgets.js';
import { t } from './words.js';

const namesOf = (entries, test) => Object.keys(entries).filter((name) => test(entries[name]));

const isKeptFromControl = ({ cause }) => !['mode', 'manual'].includes(cause);

/** Whether the alarm is about this very trouble, or its cause. */
const tellsOf = (alarm, { name, channel, alarmKind }) => alarm.active && (alarmKind === 'any' ||
  (alarm.kind === alarmKind && (alarm.subject === name || alarm.channels.includes(channel))));

function untoldParts(status) {
  return [
    [status.channels, sensorCondition],
    [status.inputs, inputCondition],
    [status.loops, loopCondition],
    [status.loops, modeCondition],
    [status.relays, relayCondition],
    [status.outputs, outputCondition],
  ].flatMap(([entries, condition]) => Object.entries(entries)
    .map(([name, part]) => ({ name, channel: part.channel || name, ...condition(part) })))
    .filter((part) => !status.alarms.some((alarm) => tellsOf(alarm, part)));
}

/** Each notice becomes an alarm, some after a delay. Those of Hand and manual have a line here. */
function untoldNotices({ notices, alarms }) {
  if (alarms.some((alarm) => alarm.active && !alarm.reading)) return [];
  return notices.filter((notice) => !/\((override|mode) = /.test(notice));
}

/** The gravest tone, and the names of the parts that have it. Null if there is no such trouble. */
export function untoldTrouble(status) {
  const parts = untoldParts(status);
  const names = (tone) =>
    [...new Set(parts.filter((part) => part.tone === tone).map((part) => part.name))];
  const tone = ['bad', 'caution'].find((grave) => names(grave).length > 0) ||
    (untoldNotices(status).length > 0 && 'caution');

  return tone ? { tone, text: t(`plant.${tone}`), names: names(tone) } : null;
}

function troubleBanner(status, { tone, text, names }) {
  const overridden = [...namesOf(status.loops, isManual), ...namesOf(status.relays, isOverridden)];
  const tested = namesOf(status.relays, (relay) => relay.test);
  const line = (key, parts) =>
    parts.length > 0 && h('p', h('strong', t(key, { names: parts.join(', ') })));

  return banner(tone, h('strong', text), ` ${names.join(', ')}`,
    line('plant.overridden', overridden),
    line('plant.tested', tested),
    line('plant.not_in_control', namesOf(status.loops, isKeptFromControl)),
    untoldNotices(status).map((notice) => h('p', notice)));
}

function calmBanner(status, qualified) {
  const statuses = Object.values(status.channels).map((channel) => channel.status);
  const starting =
    statuses.includes('starting') || Object.values(status.inputs).some((input) => !input.known);

  if (status.alarms.length > 0) return null;
  if (starting) return banner('idle', h('strong', t('status.starting')));
  if (!statuses.includes('ok')) return banner('idle', h('strong', t('plant.idle')));
  return !qualified && banner('good', h('strong', t('plant.good')));
}

export function summary(status) {
  const trouble = untoldTrouble(status);
  const unwatched =
    namesOf(status.channels, (channel) => channel.status !== 'disabled' && !channel.has_limit);
  const interlocked = namesOf(status.relays, isInterlocked);
  const waiting = namesOf(status.loops, isKeptFromControl);
  const note = (key, names) =>
    names.length > 0 && banner('idle', h('strong', t(key, { names: names.join(', ') })));

  return [
    trouble ? troubleBanner(status, trouble)
      : calmBanner(status, unwatched.length + interlocked.length + waiting.length > 0),
    note('plant.interlocked', interlocked),
    note('plant.no_limit', unwatched),
  ];
}
