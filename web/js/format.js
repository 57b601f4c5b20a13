// Numbers, units and times as people read them.

import { live } from './live.js';
import { locale, t } from './words.js';

export const NO_NUMBER = '– –';
export const CELSIUS = '°C';

/** At most; aquad says where a pH probe gives more. */
const DECIMALS = { ppm: 2, 'mg/L': 2, '%sat': 1, pH: 2, mV: 0, [CELSIUS]: 1 };

export function fixed(number, decimals) {
  return Number.isFinite(number) ? Number(number.toFixed(decimals)).toFixed(decimals) : NO_NUMBER;
}

export const brief = (number) =>
  (Number.isFinite(number) ? String(Number(number.toPrecision(6))) : NO_NUMBER);

/** The decimals of a measure whose size only its readings tell. */
function fourDigits(value, most) {
  const wholeDigits = Math.floor(Math.log10(Math.abs(value) * 1.00005)) + 1;

  return Math.max(0, Math.min(most, 4 - wholeDigits));
}

/**
 * How to show the values of a channel, or with `{ unit: CELSIUS }` a temperature. `noise` is the
 * size of a change that means nothing, however many digits are shown.
 */
export function scaleOf({ unit, measure, decimals, value: now }) {
  const fahrenheit = unit === CELSIUS && live.status.temperature_unit === 'F';
  const other = measure === 'other';
  const usual = measure === 'tss' ? 0 : DECIMALS[unit] || 0;
  const whole = (value) => fahrenheit || (unit === '%sat' && value >= 99.95);
  const decimalsOf = (value) => {
    if (other) return fourDigits(value || 0, decimals);
    return whole(value) ? 0 : Math.max(usual, decimals || 0);
  };
  const scale = {
    unit: fahrenheit ? '°F' : unit,
    noise: 10 ** -(other ? decimalsOf(now) : usual),
    /** The last digit shown, at a value in the unit shown. */
    digit: (shown) => 10 ** -decimalsOf(shown),
    convert: (value) => (fahrenheit && value !== null ? value * 1.8 + 32 : value),
    convertBack: (shown) => (fahrenheit ? Number(((shown - 32) / 1.8).toFixed(6)) : shown),
    number: (value) => fixed(scale.convert(value), decimalsOf(value)),
    text: (value) => `${scale.number(value)}\u00a0${scale.unit}`,
    level: (value) => brief(scale.convert(value)),
    setPoint: (value) => `${scale.level(value)}\u00a0${scale.unit}`,
  };

  return scale;
}

/** As scaleOf(), for a loop's output. */
export const PERCENT = {
  unit: '%',
  number: (value) => fixed(value, 1),
  text: (value) => `${fixed(value, 1)}\u00a0%`,
};

/** The two largest units: "2 h 5 min". */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const parts = [
    ['d', Math.floor(whole / 86400)],
    ['h', Math.floor(whole / 3600) % 24],
    ['min', Math.floor(whole / 60) % 60],
    ['s', whole % 60],
  ];
  const first = parts.findIndex(([unit, n]) => n > 0 || unit === 's');

  return parts.slice(first, first + 2)
    .filter(([, n], i) => i === 0 || n > 0)
    .map(([unit, n]) => t(`time.${unit}`, { n }))
    .join(' ');
}

/** A formatter is kept, since making one for each date of a long list is slow. */
function dateFormat(options) {
  const formatters = {};

  return (unixS) => {
    const tag = locale();

    formatters[tag] = formatters[tag] ||
      new Intl.DateTimeFormat(tag, { hourCycle: 'h23', ...options });
    return Number.isFinite(new Date(unixS * 1000).getTime())
      ? formatters[tag].format(unixS * 1000) : NO_NUMBER;
  };
}

const MINUTE = { hour: '2-digit', minute: '2-digit' };
const DAY = { month: 'short', day: 'numeric' };

export const asMinute = dateFormat(MINUTE);
export const asSecond = dateFormat({ ...MINUTE, second: '2-digit' });
export const asDay = dateFormat(DAY);
export const asMonth = dateFormat({ month: 'short' });
export const asYear = dateFormat({ year: 'numeric' });
export const asDate = dateFormat({ weekday: 'short', year: 'numeric', ...DAY });
export const asMoment = dateFormat({ year: 'numeric', ...DAY, ...MINUTE });

/** With its day, unless that is today. */
export const asRecent = (unixS) => (asDate(unixS) === asDate(Date.now() / 1000)
  ? asMinute(unixS) : `${asDay(unixS)} ${asMinute(unixS)}`);
