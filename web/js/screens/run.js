// The run screen.

import { act, releaseEquipment } from '../actions.js';
import {
  awaitsRelease, channelCondition, cleaningCondition, isOverridden, nextClean, plantCondition,
} from '../condition.js';
import { h, patch } from '../dom.js';
import { CELSIUS, duration, fixed, scaleOf } from '../format.js';
import { live } from '../live.js';
import { overrideSwitch } from '../override.js';
import { bigReading, outputRow, relayRow, row, rowCard } from '../parts.js';
import { link } from '../router.js';
import { refreshSparklines, sparkline } from '../sparkline.js';
import { banner, button, pill } from '../widgets.js';
import { t, term } from '../words.js';

/** aquad's notices give the details, but in English only. */
function summary(status) {
  const { tone, text, names } = plantCondition(status);
  const overridden = Object.keys(status.relays).filter((name) => isOverridden(status.relays[name]));
  const headlines = [
    status.fallback && t('plant.fallback'),
    status.calibration_lost && t('plant.calibration_lost'),
    overridden.length > 0 && t('plant.overridden', { names: overridden.join(', ') }),
  ].filter(Boolean);

  return banner(tone, h('strong', text), ` ${names.join(', ')}`,
    headlines.map((headline) => h('p', h('strong', headline))),
    status.notices.map((notice) => h('p', notice)));
}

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

function tile(name, channel) {
  const condition = channelCondition(channel);
  const number = channel.unit === CELSIUS
    ? scaleOf(channel).number(channel.value) : channel.display;

  return h('article.card.tile',
    { 'data-name': name, 'data-tone': condition.tone, 'data-held': channel.held },
    h('div.head',
      h('h2', h('a', { href: link(['trends', name]) }, name)),
      pill(condition)),
    h('p.hint', term('measure', channel.measure)),
    h('div.figures',
      bigReading(channel, number),
      h('div.side', sideReadings(channel).map((text) => h('span', text)))),
    channel.detail && h('p.note', channel.detail),
    awaitsRelease(channel) && holdNote(name, channel),
    sparkline(name, channel));
}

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
      h('div.summary', !live.stale && summary(status)),
      h('div.tiles', Object.entries(status.channels).map(([name, channel]) => tile(name, channel))),
      h('div.columns',
        rowCard(t('section.relays'), status.relays, runRelayRow),
        rowCard(t('section.outputs'), status.outputs, outputRow),
        rowCard(t('section.cleaning'), status.cleaning, cleaningRow)));
  },
});
