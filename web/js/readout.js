// The figures over a trend: those of the point under the cursor, or else of the whole span.

import { h } from './dom.js';
import { PERCENT, asDay, asMoment, asSecond } from './format.js';
import { factList } from './widgets.js';
import { t } from './words.js';

const known = (values) => values.filter((value) => value !== null);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function wholeMean(trend) {
  const weights = trend.mean
    .map((mean, i) => (mean === null ? 0 : 1 - trend.held[i] - trend.fault[i]));

  return sum(trend.mean.map((mean, i) => mean * weights[i])) / sum(weights);
}

const spanTitle = (trend) => `${asMoment(trend.from)} – ${asMoment(trend.to)}`;

function pointTitle(trend, i) {
  const time = trend.from + i * trend.step_s;
  const share = (field) => trend[field][i] > 0 &&
    `${t(`trends.${field}`)} ${Math.ceil(100 * trend[field][i])} %`;

  return [
    trend.step_s < 60 ? `${asDay(time)} ${asSecond(time)}` : asMoment(time),
    share('held'), share('fault'), trend.gap[i] && t('trends.gap'),
  ].filter(Boolean).join(' · ');
}

const figure = (key, scale, value) => [t(key), [scale.number(value), h('small', ` ${scale.unit}`)]];

function channelReadout({ trend, scale }, i) {
  const [min, mean, max] = i === null
    ? [Math.min(...known(trend.min)), wholeMean(trend), Math.max(...known(trend.max))]
    : [trend.min[i], trend.mean[i], trend.max[i]];

  return [
    h('p.hint', i === null ? spanTitle(trend) : pointTitle(trend, i)),
    factList([figure('trends.min', scale, min), figure('trends.mean', scale, mean),
      figure('trends.max', scale, max)]),
  ];
}

/** Each series is asked for by itself, so its points may begin a step later. */
function loopReadout({ trend, scale, loop }, i) {
  const time = trend.from + (i + 0.5) * trend.step_s;
  const meanOf = (series) => (i === null
    ? wholeMean(series) : series.mean[Math.floor((time - series.from) / series.step_s)]);

  return [
    h('p.hint', i === null ? `${t('trends.mean')} · ${spanTitle(trend)}` : pointTitle(trend, i)),
    factList([figure('trends.reading', scale, meanOf(trend)),
      figure('loop.set_point', scale, meanOf(loop.setPoint)),
      figure('loop.output', PERCENT, meanOf(loop.output))]),
  ];
}

/** `picture` is as a trend chart shows it; `i` is the cursor's point, or null. */
export const readout = (picture, i) => (picture.loop ? loopReadout : channelReadout)(picture, i);
