// One channel over time. The route holds the view: #/trends/basin?span=3600&to=...&of=temperature

import { call } from '../api.js';
import { fill, h, patch } from '../dom.js';
import { CELSIUS, asDay, asMoment, asSecond, duration, scaleOf } from '../format.js';
import { live } from '../live.js';
import { channelSelect, pickChannel, setPointScale } from '../parts.js';
import { go } from '../router.js';
import { trendChart } from '../trendchart.js';
import { banner, download, empty, factList, iconButton, segments } from '../widgets.js';
import { t } from '../words.js';

const SPANS_S = [1, 6, 24, 7 * 24, 30 * 24, 400 * 24].map((hours) => hours * 3600);
const REFRESH_MS = 10000;

/** Without `to`, the view ends now, by aquad's clock and not the phone's. */
const timesOf = ({ span, to }) =>
  (to ? { from: `@${to - span}`, to: `@${to}` } : { from: `-${span}s` });

function setPointsOf({ name, of }, scale) {
  return Object.entries(live.status.relays)
    .filter(([, relay]) => relay.channel === name && relay.mode !== 'alarm' &&
      setPointScale(relay) && (relay.source === 'temperature') === (of === 'temperature'))
    .flatMap(([relayName, relay]) => ['on', 'off'].map((end) => ({
      value: scale.convert(relay[`${end}_at`]),
      label: t(`trends.${end}_at`,
        { relay: relayName, value: scale.setPoint(relay[`${end}_at`]) }),
    })));
}

const limitsOf = (channel, { of }, scale) => channel.limits
  .filter(({ source }) => source === (of || 'primary'))
  .flatMap((limit) => ['below', 'above'].filter((end) => limit[end] !== null).map((end) => ({
    value: scale.convert(limit[end]),
    label: t(`trends.${end}`, { name: limit.name, value: scale.setPoint(limit[end]) }),
    tone: limit.severity === 'critical' ? 'bad' : 'caution',
  })));

const readout = (title, scale, min, mean, max) => [
  h('p.hint', title),
  factList([['trends.min', min], ['trends.mean', mean], ['trends.max', max]]
    .map(([key, value]) => [t(key), [scale.number(value), h('small', ` ${scale.unit}`)]])),
];

function wholeReadout(trend, scale) {
  const known = (values) => values.filter((value) => value !== null);
  const weights = trend.mean
    .map((mean, i) => (mean === null ? 0 : 1 - trend.held[i] - trend.fault[i]));
  const sum = (values) => values.reduce((a, b) => a + b, 0);

  return readout(`${asMoment(trend.from)} – ${asMoment(trend.to)}`, scale,
    Math.min(...known(trend.min)),
    sum(trend.mean.map((mean, i) => mean * weights[i])) / sum(weights),
    Math.max(...known(trend.max)));
}

function pointReadout(trend, scale, i) {
  const time = trend.from + i * trend.step_s;
  const share = (field) => trend[field][i] > 0 &&
    `${t(`trends.${field}`)} ${Math.ceil(100 * trend[field][i])} %`;
  const title = [
    trend.step_s < 60 ? `${asDay(time)} ${asSecond(time)}` : asMoment(time),
    share('held'), share('fault'), trend.gap[i] && t('trends.gap'),
  ].filter(Boolean).join(' · ');

  return readout(title, scale, trend.min[i], trend.mean[i], trend.max[i]);
}

function toolbar(view, pan) {
  const { name, span, to, of } = view;
  const { unit } = live.status.channels[name];
  const change = (changes) => go(['trends', name], { span, to, of, ...changes });

  return h('div.toolbar',
    channelSelect(name, (other) => go(['trends', other], { span, to })),
    unit !== CELSIUS && segments(
      [['', unit || t('trends.reading')], ['temperature', scaleOf({ unit: CELSIUS }).unit]], of,
      (chosen) => change({ of: chosen })),
    h('div.spans',
      iconButton('left', t('trends.earlier'), () => change({ to: pan(-1) })),
      segments(SPANS_S.map((s) => [s, duration(s)]), span,
        (chosen) => change({ span: chosen, to: 0 })),
      iconButton('right', t('trends.later'), () => change({ to: pan(1) }), { disabled: !to })));
}

function footer(view) {
  const query = { channel: view.name, ...timesOf(view) };

  return h('div.foot',
    h('ul.legend', ['mean', 'range', 'set_point', 'limit', 'held', 'fault']
      .map((key) => h(`li.${key}`, t(`trends.${key}`)))),
    h('div.actions',
      download(t('trends.csv'), 'history.csv', query),
      download(t('trends.hourly_csv'), 'history.csv', { ...query, hourly: '' })));
}

const remarks = (trend) => [
  trend.gap.every(Boolean) && banner('idle', t('trends.nothing')),
  trend.other_unit && banner('idle', t('trends.other_unit')),
];

function viewOf({ parts, query }) {
  return {
    name: pickChannel(parts[0]),
    span: SPANS_S.find((span) => span === Number(query.span)) || SPANS_S[0],
    to: Math.round(Number(query.to)) || 0,
    of: query.of === 'temperature' ? query.of : '',
  };
}

export function trends(root, route) {
  const view = viewOf(route);

  if (!view.name) return fill(root, empty(t('frame.no_channels')));

  const [figures, notes] = [h('div.readout'), h('div.notes')];
  const canvas = h('canvas', { tabindex: 0, role: 'img', 'aria-label': t('trends.chart') });
  let [trend, scale, fetchedMs] = [null, null, 0];

  function pan(direction) {
    const nowS = Math.round(Date.now() / 1000);
    const to = (view.to || (trend ? trend.to : nowS)) + direction * view.span;

    return direction > 0 && to + view.span / 2 > nowS ? 0 : to;
  }

  fill(root, toolbar(view, pan), notes,
    h('section.card', figures, h('div.canvas', canvas), footer(view)));

  const chart = trendChart(canvas, (i) =>
    patch(figures, i === null ? wholeReadout(trend, scale) : pointReadout(trend, scale, i)));

  if (!chart) return fill(notes, banner('bad', t('frame.no_charts')));

  async function load(channel) {
    const points = String(Math.max(120, Math.min(Math.round(canvas.clientWidth / 2), 480)));
    const options = { ...timesOf(view), points, ...(view.of && { temperature: '' }) };

    try {
      trend = await call('trend', [view.name], options);
    } catch (refusal) {
      patch(notes, banner('caution', h('strong', t('trends.failed')), h('p', refusal.message)));
      return;
    }
    if (!canvas.isConnected) return;
    scale = scaleOf(view.of ? { unit: CELSIUS } : channel);
    patch(notes, remarks(trend));
    chart.show(trend, scale, [...setPointsOf(view, scale), ...limitsOf(channel, view, scale)]);
  }

  return {
    close: chart.close,
    update(status) {
      const channel = status.channels[view.name];
      const due = Math.abs(Date.now() - fetchedMs) > REFRESH_MS * (view.span > 86400 ? 6 : 1);

      if (!channel || live.stale || !due) return;
      fetchedMs = Date.now();
      load(channel);
    },
  };
}
