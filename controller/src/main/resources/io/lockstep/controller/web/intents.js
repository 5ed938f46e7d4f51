// The list of intents, and one intent: the targets on which it owns values, and where it is overridden.

import { byId, facts, fill, h, section, targetUrl, transactionLink } from './dom.js';
import { ask, coalesced } from './node.js';
import { count, dotted, number } from './words.js';

let current = false;

const load = coalesced(async () => {
  try {
    const { intents, total } = await ask('intents');
    fill(byId('intents'), intents.map(row));
    fill(byId('intents-count'), total > intents.length ? `${intents.length} of ${number(total)}` : '');
    byId('intents-panel').hidden = total === 0;
    current = true;
  } catch {
    // The banner already reports the lost connection, and the next refresh tries again.
    current = false;
  }
});

export function refresh(changed) {
  if (changed || !current) load();
}

const intentUrl = (name) => `#/intent/${encodeURIComponent(name)}`;
export const intentLinks = (names) => names.map((name, at) => [at > 0 && ', ', h('a', { href: intentUrl(name) }, name)]);

const leaves = (total) => (total === 1 ? '1 leaf' : `${number(total)} leaves`);
const owned = ({ leafCount, targetCount }) => `${leaves(leafCount)} on ${count(targetCount, 'target')}`;
const pill = ({ overriddenCount }) =>
  (overriddenCount ? h('span.pill.warn', `Overridden at ${leaves(overriddenCount)}`) : h('span.pill.good', 'In effect'));

const row = (intent) => h('li', h('a', { href: intentUrl(intent.name) },
  h('span.title.clip', intent.name),
  pill(intent),
  h('span.about.clip', dotted(owned(intent), `#${intent.transaction}`, intent.user))));

export function intentSheet(name) {
  const element = h('div');
  return {
    element,
    async load() {
      const { intent } = await ask('intent', { name });
      const overridden = intent.targets.filter((target) => target.overriddenCount);
      fill(element,
        h('div.heading', h('h2', { id: 'drawer-title' }, `Intent ${intent.name}`), pill(intent)),
        h('p.lead', `Owns ${owned(intent)}`),
        facts([['Latest values from', transactionLink(intent.transaction)], ['User', intent.user]]),
        h('div', overridden.length > 0 && [section('Overridden'), overridden.map(overrides)]),
        section('Targets'),
        h('div.listing', h('table.owned', h('tbody', intent.targets.map((target) =>
          h('tr', h('td', targetLink(target)), h('td', leaves(target.leafCount))))))),
        intent.targetCount > intent.targets.length
          && h('p.aside', `These are ${intent.targets.length} of ${count(intent.targetCount, 'target')}; “lockstep intent show” prints all.`));
    },
  };
}

const targetLink = ({ target }) => h('a', { href: targetUrl(target) }, target);

const overrides = (target) => h('div.listing',
  h('p', targetLink(target), target.overriddenCount > target.leaves.length && ` · the first ${target.leaves.length} of ${number(target.overriddenCount)}`),
  h('table.overridden',
    h('thead', h('tr', ['Path', 'The intent’s value', 'Committed value'].map((heading) => h('th', heading)))),
    h('tbody', target.leaves.map(({ path, value, current: now }) =>
      h('tr', h('td', path), h('td', value), h('td', now || h('span.quiet', 'deleted')))))));
