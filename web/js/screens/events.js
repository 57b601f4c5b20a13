// The event log, newest first.

import { call } from '../api.js';
import { fill, h, patch } from '../dom.js';
import { asDate, asSecond } from '../format.js';
import { go } from '../router.js';
import { banner, button, download, empty, select } from '../widgets.js';
import { t, term } from '../words.js';

const PAGE = 100;
const REFRESH_MS = 5000;

const TONES = {
  alarm: 'bad',
  fault: 'bad',
  recovery: 'good',
  sensor: 'idle',
  hold: 'caution',
  input: 'idle',
  relay: 'idle',
  loop: 'idle',
  overfeed: 'bad',
  cleaning: 'idle',
  hardware: 'caution',
  reminder: 'caution',
  calibration: 'accent',
  setting: 'accent',
  command: 'accent',
  storage: 'caution',
  start: 'accent',
  stop: 'accent',
};

/** Of an alarm's events, only its raising is a trouble. */
function toneOf({ kind, text }) {
  if (kind !== 'alarm' || /^\S+ raised \(critical/.test(text)) return TONES[kind] || 'idle';
  return /^\S+ raised/.test(text) ? 'caution' : 'idle';
}

const entry = (event) => h('li.event', { 'data-tone': toneOf(event) },
  h('time', { datetime: event.time }, asSecond(event.unix_s)),
  h('h3', h('span.kind', term('kind', event.kind)), event.subject),
  h('p', event.text));

/** In the log's own order, so a date that jumped back heads a day of its own. */
function days(list) {
  const groups = [];

  for (const event of list) {
    const date = asDate(event.unix_s);

    if (groups.length === 0 || groups[0].date !== date) groups.unshift({ date, entries: [] });
    groups[0].entries.push(entry(event));
  }
  return groups.reverse()
    .map(({ date, entries }) => h('section.card', h('h2', date), h('ul.rows', entries)));
}

function toolbar(filter) {
  const kinds = Object.keys(TONES).map((kind) => [kind, term('kind', kind)]);

  return h('div.toolbar',
    select([['', t('events.all')], ...kinds], filter.kind, {
      'aria-label': t('events.kind'),
      onchange: (event) => go(['events'], { kind: event.target.value }),
    }),
    download(t('trends.csv'), 'events.csv', filter));
}

export function events(root, { query }) {
  const filter = query.kind ? { kind: query.kind } : {};
  const log = h('div.stack');
  let [fetchedMs, paged] = [0, false];

  async function load(newer, cursor) {
    paged = newer.length > 0;
    try {
      const page = await call('events', [], { ...filter, limit: String(PAGE), cursor });
      const list = [...newer, ...page.events];

      if (paged && !cursor) return;
      patch(log, list.length > 0 ? days(list) : empty(t('events.none')),
        page.next && button(t('events.older'), () => load(list, page.next)));
    } catch (refusal) {
      paged = false;
      patch(log, banner('caution', h('strong', t('events.failed')), h('p', refusal.message)));
    }
  }

  fill(root, toolbar(filter), log);
  return {
    // Not once older pages are open: the list would jump under the reader.
    update() {
      if (paged || Math.abs(Date.now() - fetchedMs) < REFRESH_MS) return;
      fetchedMs = Date.now();
      load([]);
    },
  };
}
