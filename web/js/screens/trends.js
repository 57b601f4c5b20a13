// One channel or loop over time. The route holds the view: #/trends/aeration/loop, or
// #/trends/basin?span=3600&to=...&of=temperature

import { call } from '../api.js';
import { fill, h, patch } from '../dom.js';
import { CELSIUS, duration, scaleOf } from '../format.js';
import { live } from '../live.js';
import { channelSelect, pickChannel, setPointScale } from '../parts.js';
import { readout } from '../readout.js';
import { go } from '../router.js';
import { trendChart } from '../trendchart.js';
import { banner, download, empty, iconButton, segments } from '../widgets.js';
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

/** As they are now. A loop's own trend has the recorded one instead. */
const loopLevelsOf = ({ name, of, loop: shown }, scale) => Object.entries(live.status.loops)
  .filter(([loopName, loop]) => loop.channel === name && !of && loopName !== shown)
  .map(([loopName, loop]) => ({
    value: scale.convert(loop.set_point),
    label: t('trends.loop_at', { name: loopName, value: scale.setPoint(loop.set_point) }),
  }));

const placeOf = ({ name, loop }) => (loop ? `${loop}/loop` : name);

function toolbar(view, pan) {
  const { name, loop, span, to, of } = view;
  const { unit } = live.status.channels[name];
  const change = (changes) => go(['trends', placeOf(view)], { span, to, of, ...changes });
  const loops = Object.keys(live.status.loops)
    .map((other) => [placeOf({ loop: other }), `${other} · ${t('kind.loop')}`]);

  return h('div.toolbar',
    channelSelect(placeOf(view), (other) => go(['trends', other], { span, to }), loops),
    !loop && unit !== CELSIUS && segments(
      [['', unit || t('trends.reading')], ['temperature', scaleOf({ unit: CELSIUS }).unit]], of,
      (chosen) => change({ of: chosen })),
    h('div.spans',
      iconButton('left', t('trends.earlier'), () => change({ to: pan(-1) })),
      segments(SPANS_S.map((s) => [s, duration(s)]), span,
        (chosen) => change({ span: chosen, to: 0 })),
      iconButton('right', t('trends.later'), () => change({ to: pan(1) }), { disabled: !to })));
}

function footer(view) {
  const { name, loop } = view;
  const csv = (text, channel, more) =>
    download(text, 'history.csv', { channel, ...timesOf(view), ...more });
  const curves = loop ? ['reading', 'set_point', 'output'] : ['mean', 'range', 'set_point'];

  return h('div.foot',
    h('ul.legend', [...curves, 'limit', 'held', 'fault']
      .map((key) => h(`li.${key}`, t(`trends.${key}`)))),
    h('div.actions', loop
      ? [csv(t('trends.reading'), name), csv(t('trends.set_point'), `${loop}.set_point`),
        csv(t('trends.output'), `${loop}.output`)]
      : [csv(t('trends.csv'), name), csv(t('trends.hourly_csv'), name, { hourly: '' })]));
}

const remarks = ({ trend, loop }) => [
  (loop ? loop.output : trend).gap.every(Boolean) &&
    banner('idle', t(trend.gap.every(Boolean) ? 'trends.nothing' : 'trends.no_loop')),
  trend.other_unit && banner('idle', t('trends.other_unit')),
];

/** `name` is the channel's, in a loop's view too. */
function viewOf({ parts: [name, kind], query }) {
  const { loops } = live.status;
  const loop = kind === 'loop' && Object.keys(loops).includes(name) ? name : null;

  return {
    name: loop ? loops[loop].channel : pickChannel(name),
    loop,
    span: SPANS_S.find((span) => span === Number(query.span)) || SPANS_S[0],
    to: Math.round(Number(query.to)) || 0,
    of: !loop && query.of === 'temperature' ? query.of : '',
  };
}

/** What the chart and the readout show. Throws a Refusal. */
async function fetchPicture(view, { channels, loops }, points) {
  const options = { ...timesOf(view), points, ...(view.of && { temperature: '' }) };
  const read = (series) => call('trend', [series], options);
  const channel = channels[view.name];
  const scale = scaleOf(view.of ? { unit: CELSIUS } : channel);

  return {
    scale,
    levels: [...setPointsOf(view, scale), ...loopLevelsOf(view, scale),
      ...limitsOf(channel, view, scale)],
    trend: await read(view.name),
    loop: view.loop && {
      twoSided: loops[view.loop].action === 'both',
      setPoint: await read(`${view.loop}.set_point`),
      output: await read(`${view.loop}.output`),
    },
  };
}

export function trends(root, route) {
  const view = viewOf(route);

  if (!view.name) return fill(root, empty(t('frame.no_channels')));

  const [figures, notes] = [h('div.readout'), h('div.notes')];
  const canvas = h('canvas', { tabindex: 0, role: 'img', 'aria-label': t('trends.chart') });
  const card = h('section.card', figures, h('div.canvas', canvas), footer(view));
  let [picture, fetchedMs] = [null, 0];

  function pan(direction) {
    const nowS = Math.round(Date.now() / 1000);
    const to = (view.to || (picture ? picture.trend.to : nowS)) + direction * view.span;

    return direction > 0 && to + view.span / 2 > nowS ? 0 : to;
  }

  fill(root, toolbar(view, pan), notes, card);

  const chart = trendChart(canvas, Boolean(view.loop), (i) => patch(figures, readout(picture, i)));

  if (!chart) return fill(notes, banner('bad', t('frame.no_charts')));

  async function load(status) {
    const points = String(Math.max(120, Math.min(Math.round(canvas.clientWidth / 2), 480)));

    try {
      picture = await fetchPicture(view, status, points);
    } catch (refusal) {
      patch(notes, banner('caution', h('strong', t('trends.failed')), h('p', refusal.message)));
      return;
    } finally {
      card.hidden = !picture;
    }
    if (!canvas.isConnected) return;
    patch(notes, remarks(picture));
    chart.show(picture);
  }

  return {
    close: chart.close,
    update(status) {
      const due = Math.abs(Date.now() - fetchedMs) > REFRESH_MS * (view.span > 86400 ? 6 : 1);

      // A loop may be given another channel, or be removed, while it is shown.
      if (view.loop) view.name = (status.loops[view.loop] || {}).channel;
      if (!status.channels[view.name] || live.stale || !due) return;
      fetchedMs = Date.now();
      load(status);
    },
  };
}
