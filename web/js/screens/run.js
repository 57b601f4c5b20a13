// The run screen.

import { act, releaseEquipment } from '../actions.js';
import { alarmTone, alarmsOn, needsAttention, wordsOf } from '../alarms.js';
import {
  awaitsRelease, channelAlarmTone, channelCondition, cleaningCondition, nextClean,
} from '../condition.js';
import { h, patch } from '../dom.js';
import { CELSIUS, duration, fixed, scaleOf } from '../format.js';
import { live } from '../live.js';
import { loopCard } from '../loopcard.js';
import { overrideSwitch } from '../override.js';
import {
  bigReading, inputRow, liveNumber, outputRow, relayRow, row, rowCard, voteNotes,
} from '../parts.js';
import { link } from '../router.js';
import { refreshSparklines, sparkline } from '../sparkline.js';
import { summary } from '../summary.js';
import { banner, button, pill } from '../widgets.js';
import { t, term } from '../words.js';

const MOST_REASONS = 3;

function sideReadings(channel) {
  if (channel.status !== 'ok') return [];
  return [
    channel.unit !== CELSIUS && channel.temperature !== null &&
      scaleOf({ unit: CELSIUS }).text(channel.temperature),
    channel.unit !== '%sat' && Number.isFinite(channel.saturation) &&
      t('run.saturation', { percent: fixed(channel.saturation, 0) }),
  ].filter(Boolean);
}

function holdText({ hold, hold_left_s: leftS, hold_ran_out: ranOut }) {
  if (ranOut) return t('run.ran_out_help');
  return t(hold === 'calibration' ? 'calibrate.hold_left' : 'run.hold_left',
    { time: duration(leftS) });
}

const holdNote = (name, channel) => h('div.note', holdText(channel),
  button(t('run.resume'), () => act('release', [name])));

/** But for the one that the tile's status already tells of. */
const reasons = (name, { alarmKind }) => alarmsOn(name)
  .filter((alarm) => !(alarm.active && alarm.kind === alarmKind))
  .slice(0, MOST_REASONS)
  .map((alarm) => h('p.reason', { 'data-tone': alarmTone(alarm) }, wordsOf(alarm).headline));

function caption({ label, measure }) {
  if (label && measure === 'other') return label;
  return [label, term('measure', measure)].filter(Boolean).join(' · ');
}

function tile(name, channel) {
  const condition = channelCondition(name);
  const tone = (!live.stale && condition.tone !== 'bad' && channelAlarmTone(channel)) ||
    condition.tone;

  return h('article.card.tile',
    {
      'data-name': name,
      'data-tone': tone,
      'data-held': channel.held,
      'data-alarm': !live.stale && channelAlarmTone(channel) !== null,
      'data-blank': live.stale || channel.status !== 'ok',
    },
    h('div.head',
      h('h2', h('a', { href: link(['trends', name]) }, name)),
      pill(condition)),
    h('p.hint', caption(channel)),
    h('div.figures',
      bigReading(channel, liveNumber(channel)),
      h('div.side', sideReadings(channel).map((text) => h('span', text)))),
    voteNotes(channel),
    reasons(name, condition),
    channel.detail && h('p.note', channel.detail),
    awaitsRelease(channel) && holdNote(name, channel),
    sparkline(name, channel));
}

/** Red, then amber, each in the order of the alarm list; then the rest, in that of the file. */
function worstFirst({ channels, alarms }) {
  const rank = (name) => ['caution', 'bad'].indexOf(channelAlarmTone(channels[name]));
  const place = (name) => alarms.indexOf(alarmsOn(name)[0]);

  return Object.keys(channels).sort((a, b) => rank(b) - rank(a) || place(a) - place(b));
}

/** Those that neither the banner nor a tile shows, such as an outage. */
const plantAlarms = (alarms) => alarms.slice(1)
  .filter((alarm) => needsAttention(alarm) && alarm.channels.length === 0)
  .slice(0, MOST_REASONS)
  .map((alarm) => {
    const { headline, detail } = wordsOf(alarm);

    return banner(alarmTone(alarm), h('strong', headline), detail && h('p', detail));
  });

const runRelayRow = (name, relay) => relayRow(name, relay,
  relay.latched && button(t('relay.reset'), () => releaseEquipment(name)),
  overrideSwitch(name, relay));

function cleaningRow(name, program) {
  const condition = cleaningCondition(program);

  return row(name, [nextClean(program)], condition ? pill(condition)
    : program.every !== 'off' && button(t('cleaning.now'), () => act('clean', [name])));
}

export const run = (root) => ({
  update(status) {
    refreshSparklines(Object.keys(status.channels));
    patch(root,
      h('div.summary', !live.stale && [plantAlarms(status.alarms), summary(status)]),
      h('div.tiles', worstFirst(status).map((name) => tile(name, status.channels[name]))),
      h('div.loops', Object.entries(status.loops).map(([name, loop]) => loopCard(name, loop))),
      h('div.columns',
        rowCard(t('section.relays'), status.relays, runRelayRow),
        rowCard(t('section.inputs'), status.inputs, inputRow),
        rowCard(t('section.outputs'), status.outputs, outputRow),
        rowCard(t('section.cleaning'), status.cleaning, cleaningRow)));
  },
});
