// aquad's status, asked for once a second, and whether it can still be believed.

import { call } from './api.js';

const POLL_MS = 1000;
const HIDDEN_POLL_MS = 10000;
const STALE_MS = 5000;

const listeners = new Set();
let asked = 0;
let answered = 0;
let polling = false;

export const live = {
  status: null,
  /** When it was asked for, by the date: the browser's other clock stops while a phone sleeps. */
  timeMs: 0,
  get stale() {
    return Math.abs(Date.now() - this.timeMs) > STALE_MS;
  },
};

const tell = () => listeners.forEach((listener) => listener());

export async function refresh() {
  const turn = ++asked;
  const timeMs = Date.now();
  const status = await call('status', [], {}, STALE_MS / 1000).catch(() => null);

  if (status && turn > answered) {
    answered = turn;
    Object.assign(live, { status, timeMs });
  }
  tell();
}

/** A hidden page still asks now and then, for the alarm in its tab's title. */
function poll() {
  if (document.hidden && Math.abs(Date.now() - live.timeMs) < HIDDEN_POLL_MS) return;
  if (!document.hidden && (polling || live.stale)) tell();
  if (polling) return;
  polling = true;
  refresh().finally(() => {
    polling = false;
  });
}

/** `listener` is called at least once a second while the page is in view. */
export const watch = (listener) => listeners.add(listener);

export function startPolling() {
  setInterval(poll, POLL_MS);
  document.addEventListener('visibilitychange', poll);
  poll();
}
