// Ticks at round local times. Chart.js has them only with a date library.

import { asDay, asMinute, asMonth, asYear } from './format.js';

const HOUR_S = 3600;
const DAY_S = 24 * HOUR_S;

const byMinutes = (n) => ({
  lengthS: 60 * n,
  start: (date) => date.setHours(0, 0, 0, 0),
  next: (date) => date.setMinutes(date.getMinutes() + n),
  label: (unixS) => (asMinute(unixS) === '00:00' ? asDay(unixS) : asMinute(unixS)),
});

const byDays = (n) => ({
  lengthS: n * DAY_S,
  start: (date) => date.setHours(0, 0, 0, 0),
  next: (date) => date.setDate(date.getDate() + n),
  label: asDay,
});

const byMonths = (n) => ({
  lengthS: n * 30 * DAY_S,
  start: (date) => date.setTime(new Date(date.getFullYear(), 0).getTime()),
  next: (date) => date.setMonth(date.getMonth() + n),
  label: (unixS) => (new Date(unixS * 1000).getMonth() === 0 ? asYear : asMonth)(unixS),
});

const STEPS = [
  ...[5, 10, 15, 30, 60, 120, 180, 360, 720].map(byMinutes),
  ...[1, 2, 4, 7, 14].map(byDays),
  ...[1, 2, 3, 6].map(byMonths),
];

/** About `most` ticks or fewer, each { value, label }. */
export function timeTicks(fromS, toS, most) {
  const step = STEPS.find(({ lengthS }) => (toS - fromS) / lengthS <= most) ||
    STEPS[STEPS.length - 1];
  const date = new Date(fromS * 1000);
  const ticks = [];

  for (step.start(date); date / 1000 <= toS; step.next(date)) {
    if (date / 1000 >= fromS) ticks.push({ value: date / 1000, label: step.label(date / 1000) });
  }
  return ticks;
}
