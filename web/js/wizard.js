// Where each calibration has got to. It outlasts a reload, as a phone may drop the page while the
// operator rinses the probe.
//
// A walk is { method, stage, result }. Past its last stage, the probe is to go back.

import { change } from './actions.js';
import { live } from './live.js';
import { forThisTab } from './memory.js';
import { METHODS } from './methods.js';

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

/** `fields` are those of the stage's form. */
export function advance(name, { value, ...fields }) {
  const walk = walkOf(name);
  const { procedure, blank } = METHODS[walk.method].stages[walk.stage];
  const args = [name, procedure, value || blank].filter(Boolean);
  const options = Object.fromEntries(Object.entries(fields).filter(([, text]) => text));

  return attempt(name, async () => {
    const leftOver = procedure === 'begin' && pointsOf(name) > 0;

    if (leftOver && !await change('calibrate', [name, 'cancel'])) return;

    const result = await change('calibrate', args, options, STEP_TIMEOUT_S);

    if (result) keep(name, { ...walk, stage: walk.stage + 1, result });
  });
}

/** Never ends the hold: the probe may still be in a bucket. */
export function abandon(name) {
  const walk = walkOf(name);
  const { calibration, hold } = live.status.channels[name];

  return attempt(name, async () => {
    const underWay = calibration.procedure || calibration.points > 0;

    if (underWay && !await change('calibrate', [name, 'cancel'])) return;
    refusals.delete(name);
    keep(name, hold === 'calibration' &&
      { method: walk.method, stage: METHODS[walk.method].stages.length });
  });
}

export const resume = (name) => attempt(name, async () => {
  if (await change('release', [name])) choose(name, null);
});
