// The small parts that several screens use. A tone is good, caution, bad, idle or accent.

import { h, svg } from './dom.js';

export const icon = (name) => svg('svg.icon', { viewBox: '0 0 24 24', 'aria-hidden': 'true' },
  svg('use', { href: `#i-${name}` }));

/** Never colour alone: each state has its words and its sign. */
export const pill = ({ tone, text, sign = tone }) =>
  h('span.pill', { 'data-tone': tone }, icon(sign), text);

export const banner = (tone, ...content) =>
  h('div.banner', { 'data-tone': tone }, icon(tone), h('div', content));

export const card = (title, ...content) => h('section.card', h('h2', title), content);

export const empty = (text) => h('p.empty', text);

export const button = (text, onclick, attributes = {}) =>
  h('button', { type: 'button', onclick, ...attributes }, text);

export const iconButton = (name, label, onclick, attributes = {}) => button(icon(name), onclick,
  { class: 'square', 'aria-label': label, title: label, ...attributes });

export const download = (text, file, query) =>
  h('a.button', { href: `api/${file}?${new URLSearchParams(query)}` }, icon('download'), text);

/** `options` are [value, text] pairs, here and in select(). */
export const segments = (options, chosen, choose) => h('div.segments', { role: 'group' },
  options.map(([value, text]) =>
    button(text, () => choose(value), { 'aria-pressed': String(value === chosen) })));

export const select = (options, chosen, attributes) => h('select', attributes,
  options.map(([value, text]) => h('option', { value, selected: value === chosen }, text)));

export const labelled = (text, control) => h('label.labelled', h('span', text), control);

/** `facts` are [name, value] pairs. */
export const factList = (facts) =>
  h('dl.facts', facts.map(([name, value]) => h('div', h('dt', name), h('dd', value))));

export const table = (heads, rows) => h('div.scroller', h('table',
  h('thead', h('tr', heads.map((head) => h('th', head)))),
  h('tbody', rows.map((row) => h('tr', row.map((cell) => h('td', cell)))))));
