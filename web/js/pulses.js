// Whether a pulse relay is at work. To show each of its pulses would make the page flicker.

import { live, watch } from './live.js';

/** Under these causes a relay may follow its loop, or stand still by a rule of its own. */
const UNSURE = ['hold', 'stop', 'fault'];

/** By name, each relay as it was when its present cause was first seen. */
const firstSeen = new Map();
const seenPulsing = new WeakSet();

watch(() => Object.entries(live.status ? live.status.relays : {}).forEach(([name, relay]) => {
  const first = firstSeen.get(name);

  if (!first || first.cause !== relay.cause) firstSeen.set(name, relay);
  else if (relay.switches - first.switches >= 2) seenPulsing.add(relay);
}));

export function isPulsing(relay) {
  if (relay.mode !== 'pulse' || relay.override !== 'auto') return false;

  const { action, output } = live.status.loops[relay.loop];
  const asked = (action === 'both' && relay.side === 'lower' ? -output : output) > 0;

  return asked && (UNSURE.includes(relay.cause)
    ? seenPulsing.has(relay) : ['mode', 'timer'].includes(relay.cause));
}
