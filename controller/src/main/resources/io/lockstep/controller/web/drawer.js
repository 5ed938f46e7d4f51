// Shows the details for the URL's fragment, such as #/tx/INDEX or #/target/NAME, and keeps them up to date.

import { byId, h } from './dom.js';
import { intentSheet } from './intents.js';
import { coalesced, Refusal } from './node.js';
import { rolloutSheet } from './rollout.js';
import { targetSheet } from './target.js';
import { transactionSheet } from './transaction.js';

const SHEETS = { tx: transactionSheet, rollout: rolloutSheet, intent: intentSheet, target: targetSheet };

/** A sheet is {element, load}. The result of load says whether to reload even if nothing changes. */
let sheet;
let current = false;

const load = coalesced(async () => {
  const loading = sheet;
  if (!loading) return;
  try {
    current = !(await loading.load());
    if (loading === sheet && !loading.element.isConnected) byId('drawer-body').replaceChildren(loading.element);
  } catch (error) {
    current = error instanceof Refusal;
    if (current && loading === sheet) notice('Nothing to show', error.message);
  }
});

export function start() {
  const drawer = byId('drawer');
  drawer.onclose = () => {
    if (sheet && !drawer.open) location.hash = '#/';
  };
  drawer.onclick = (event) => {
    if (event.target === drawer) drawer.close();
  };
  addEventListener('hashchange', route);
  route();
}

export function refresh(changed) {
  if (changed || !current) load();
}

function route() {
  const [, kind, name] = location.hash.match(/^#\/(tx|rollout|intent|target)\/(.+)$/) ?? [];
  sheet = kind && SHEETS[kind](decoded(name), load);
  if (!sheet) {
    byId('drawer').close();
    return;
  }
  notice('', 'Loading…');
  if (!byId('drawer').open) byId('drawer').showModal();
  load();
}

function notice(title, words) {
  byId('drawer-body').replaceChildren(h('h2', { id: 'drawer-title' }, title), h('p.lead', words));
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
