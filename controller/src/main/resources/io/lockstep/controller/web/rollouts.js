// The unfinished rollouts and the newest finished ones, each with its waves and current checks.

import { byId, fill, h, rolloutUrl } from './dom.js';
import { ask, coalesced } from './node.js';
import { capital, count, dotted, moment, number } from './words.js';

const ROLLOUT_TONES = { RUNNING: 'moving', PAUSED: 'warn', UNDOING: 'warn', DONE: 'good', UNDONE: 'bad' };
const WAVE_TONES = { PENDING: 'plain', PASSED: 'good', UNDOING: 'warn', UNDONE: 'bad' };
const CHECK_TONES = { HOLDING: 'good', PASSED: 'good', FAILED: 'bad', NO_DATA: 'warn' };

let current = false;

const load = coalesced(async () => {
  try {
    const { rollouts } = await ask('rollouts');
    fill(byId('rollouts'), rollouts.map(row));
    byId('rollouts-panel').hidden = rollouts.length === 0;
    current = true;
  } catch {
    // The banner already reports the lost connection, and the next refresh tries again.
    current = false;
  }
});

export function refresh(changed) {
  if (changed || !current) load();
}

function row(rollout) {
  const wave = rollout.waves.findLast(({ status }) => status !== 'PENDING');
  return h('li', h('a', { href: rolloutUrl(rollout.id) },
    h('span.title.clip', dotted(`Rollout ${rollout.id}`, rollout.comment)),
    rolloutPill(rollout),
    waveBar(rollout),
    h('span.about.clip', dotted(moment(rollout.created), count(targetCount(rollout), 'target'),
      wave && !rollout.finished && `wave ${wave.number} of ${rollout.waves.length}: ${waveWords(wave).toLowerCase()}`,
      rollout.finished && rollout.failure && capital(rollout.failure.cause).toLowerCase(), rollout.user)),
    wave && !rollout.finished && h('span.checks', wave.checks.map(checkPill))));
}

/** A segment for each wave. The square root keeps a wave of one target visible beside a thousand. */
export const waveBar = ({ waves }) =>
  h('span.wave-bar', { 'aria-hidden': true }, waves.map((wave) =>
    h(`i.${waveTone(wave)}`, { title: `Wave ${wave.number}: ${waveWords(wave)}`, style: { flexGrow: Math.sqrt(wave.targetCount) } })));

export const targetCount = ({ waves }) => waves.reduce((sum, wave) => sum + wave.targetCount, 0);
export const rolloutPill = ({ status }) => h(`span.pill.${ROLLOUT_TONES[status]}`, capital(status));
export const wavePill = (wave) => h(`span.pill.${waveTone(wave)}`, waveWords(wave));
export const checkTone = ({ status }) => CHECK_TONES[status] ?? 'plain';

const checkPill = (check) => h(`span.pill.clip.${checkTone(check)}`, `${check.name}: ${capital(check.status).toLowerCase()}`);
const waveTone = ({ status }) => WAVE_TONES[status] ?? 'moving';

function waveWords({ status, applied, targetCount: all }) {
  if (status === 'BASELINE') return 'Reading baselines';
  return status === 'APPLYING' ? `Applying ${number(applied)}/${number(all)}` : capital(status);
}
