// One rollout: why it stands as it does, its waves with their checks, and what the checks are.

import { facts, fill, h, section, targetUrl, transactionLink } from './dom.js';
import { ask } from './node.js';
import { checkTone, rolloutPill, targetCount, waveBar, wavePill } from './rollouts.js';
import { capital, count, dotted, moment, number, span } from './words.js';

export function rolloutSheet(id) {
  const element = h('div');
  return {
    element,
    async load() {
      const { rollout, now } = await ask('rollout', { id });
      const { checks } = rollout.options;
      fill(element,
        h('div', summary(rollout, now)),
        section('Waves'),
        h('ol.waves', rollout.waves.map((each) => wave(each, now))),
        section('Checks'),
        checks.length ? checks.map(definition) : h('p.aside', 'None: each wave only waits out its soak.'));
      return !rollout.finished;
    },
  };
}

function summary(rollout, now) {
  const { failure, finished, options } = rollout;
  const took = (finished ? Date.parse(finished) : now) - Date.parse(rollout.created);
  return [
    h('div.heading', h('h2', { id: 'drawer-title' }, `Rollout ${rollout.id}`), rolloutPill(rollout)),
    h('p.lead', dotted(`${count(targetCount(rollout), 'target')} in ${count(rollout.waves.length, 'wave')}`, rollout.comment)),
    waveBar(rollout),
    failure && h(`p.note.${rollout.status === 'PAUSED' ? 'warn' : 'bad'}`, failure.message),
    facts([
      ['Started', moment(rollout.created)],
      [finished ? 'Took' : 'Running for', span(took)],
      ['Settling time', span(1000 * parseFloat(options.settle))],
      ['Soak', span(1000 * parseFloat(options.soak))],
      ['Spread by', options.spreadBy],
      ['User', rollout.user],
      ['Waits for', rollout.waitingFor],
    ]),
  ];
}

function wave(each, now) {
  const unnamed = each.targetCount - each.targets.length;
  const end = { SETTLING: each.soakStart, SOAKING: each.soakEnd }[each.status];
  const left = end ? Date.parse(end) - now : 0;
  return h('li',
    h('header',
      h('h4', `Wave ${each.number}`),
      wavePill(each),
      left > 0 && h('span.quiet', `${Math.ceil(left / 1000)} s left`),
      h('span.links.quiet',
        each.transaction !== '0' && ['Transaction ', transactionLink(each.transaction)],
        each.undoTransaction !== '0' && [' · undo ', transactionLink(each.undoTransaction)])),
    h('p.names',
      each.targets.map((name, at) => [at > 0 && ', ', h('a', { href: targetUrl(name) }, name)]),
      unnamed > 0 && ` and ${number(unnamed)} more`),
    each.checks.map((check) => h('p.check',
      h(`b.${checkTone(check)}`, capital(check.status)),
      h('span', check.name),
      check.targets > 0 && h('span.quiet', `${count(check.leaves, 'value')} on ${count(check.targets, 'target')}`))));
}

function definition({ name, path, labels, stays, expect }) {
  const watched = Object.entries(labels).map(([key, value]) => `${key}=${value}`).join(', ');
  return h('div.listing',
    h('p', dotted(name, watched && `on ${watched}`)),
    h('table', h('tbody', h('tr', h('td', path), h('td', expect ?? `stays ${stays}`)))));
}
