// Where each calibration has got to. It outlasts a reload, as a phone may drop the page while the
// operator rinses the probe.
//
// A walk is { method, stage, result, hold }, where `hold` is aquad's answer to `begin`. Past its
// last stage, the probe is to go back.

import { change } from './actions.js';
import { confirmed } from './dialog.js';
import { scaleOf } from './format.js';
import { live } from './live.js';
import { forThisTab } from './memory.js';
import { METHODS } from './methods.js';
import { t } from './words.js';

/** The longest average, and then the save. */
const STEP_TIMEOUT_S = 360;

const walks = forThisTab('calibrations');
const running = new Set();
const refusals = new Map();

const allWalks = () => new Map(walks.get() || []);
const pointsOf = (name) => live.status.channels[name].calibration.points;

function keep(name, walk) {
  walks.set([...allWalks().set(name, walk)].filter(([, kept]) => kept));
}

/** The probe may be out of the water. */
export const mayBeLifted = (channel) => channel.hold === 'calibration' || channel.hold_ran_out;

export const channelUnderWay = () => [...allWalks().keys()][0];
export const isRunning = (name) => running.has(name);
export const refusalOf = (name) => refusals.get(name);

/** Among buffers aquad's count decides, since an answer may be lost and points may lapse. */
export function walkOf(name) {
  const walk = allWalks().get(name);
  const stages = walk ? METHODS[walk.method].stages : [];
  const stage = walk && stages[walk.stage];

  if (stage && ['point', 'finish'].includes(stage.procedure) && !running.has(name)) {
    const counted = Math.min(1 + pointsOf(name), stages.length - 1);

    if (counted !== walk.stage) keep(name, { ...walk, stage: counted });
  }
  return allWalks().get(name);
}

/** A null method ends the walk. */
export function choose(name, method) {
  refusals.delete(name);
  keep(name, method && { method, stage: 0 });
}

/** A step that was cancelled is refused too, which is no news once the walk has moved on. */
async function attempt(name, action) {
  const stageNow = () => (allWalks().get(name) || {}).stage;
  const stage = stageNow();

  refusals.delete(name);
  running.add(name);
  try {
    await action();
  } catch (refusal) {
    if (stageNow() === stage) refusals.set(name, refusal);
  } finally {
    running.delete(name);
  }
}

/** A step that would move the reading far is stored only if the operator says so; else null. */
async function runStep(name, args, options) {
  const result = await change('calibrate', args, { ...options, ask: '' }, STEP_TIMEOUT_S);

  if (!result || !result.confirm) return result;

  const scale = scaleOf(live.status.channels[name]);
  const move = t('calibrate.move', { from: scale.text(result.from), to: scale.text(result.to) });

  if (await confirmed(t('calibrate.large'), move, t('calibrate.store'), result.warnings)) {
    return change('calibrate', [name, 'confirm'], {}, STEP_TIMEOUT_S);
  }
  await change('calibrate', [name, 'cancel']);
  return null;
}

/** `fields` are those of the stage's form. */
export function advance(name, { value, ...fields }) {
  const walk = walkOf(name);
  const { procedure, blank } = METHODS[walk.method].stages[walk.stage];
  const args = [name, procedure, value || blank].filter(Boolean);
  const options = Object.fromEntries(Object.entries(fields).filter(([, text]) => text));

  return attempt(name, async () => {
    const begin = procedure === 'begin';

    if (begin && pointsOf(name) > 0 && !await change('calibrate', [name, 'cancel'])) return;

    const result = await (begin ? change('calibrate', args) : runStep(name, args, options));
    const hold = begin ? result : walk.hold;

    if (result) keep(name, { ...walk, stage: walk.stage + 1, result, hold });
  });
}

/** Never ends the hold: the probe may still be in a bucket. */
export function abandon(name) {
  const walk = walkOf(name);
  const channel = live.status.channels[name];

  return attempt(name, async () => {
    const underWay = channel.calibration.procedure || channel.calibration.points > 0;

    if (underWay && !await change('calibrate', [name, 'cancel'])) return;
    refusals.delete(name);
    keep(name, mayBeLifted(channel) &&
      { ...walk, stage: METHODS[walk.method].stages.length, result: null });
  });
}

export const resume = (name) => attempt(name, async () => {
  if (await change('release', [name])) choose(name, null);
});
