// The newest transactions, each with its progress through the phases.

import { byId, chips, fill, h, transactionUrl } from './dom.js';
import { ask, coalesced } from './node.js';
import { capital, count, dotted, moment, number } from './words.js';

const PAGE = 10;
const MOST = 200;
const PHASES = ['INITIALIZE', 'VALIDATE', 'COMMIT', 'APPLY'];
const FILTERS = ['all', 'unfinished', 'aborted'].map((key) => ({ key, label: capital(key) }));

const query = { search: '', status: 'all', limit: PAGE };
let current = false;

const load = coalesced(async () => {
  try {
    show(await ask('transactions', query));
    current = true;
  } catch {
    // The banner already reports the lost connection, and the next refresh tries again.
    current = false;
  }
});

export function refresh(changed) {
  if (changed || !current) load();
}

export const search = (text) => change({ search: text.trim(), limit: PAGE });

function change(part) {
  Object.assign(query, part);
  load();
}

function show({ items, more, searched }) {
  chips(byId('transaction-filters'), FILTERS, query.status, (status) => change({ status, limit: PAGE }));
  fill(byId('transactions'), items.map(row));
  const scope = searched ? ` among the newest ${number(searched)}` : '';
  const filtered = query.search || query.status !== 'all';
  fill(byId('transactions-empty'), filtered ? `No transaction matches${scope}.` : 'No transactions yet.');
  byId('transactions-empty').hidden = items.length > 0;
  byId('transactions-more').hidden = !more || query.limit >= MOST;
  byId('transactions-more').firstElementChild.onclick = () => change({ limit: Math.min(MOST, query.limit * 2) });
}

export function row(item) {
  const { transaction, targets } = item;
  const where = targets === 1 ? transaction.targets[0] : count(targets, 'target');
  return h('li', h('a', { href: transactionUrl(transaction.index) },
    h('span.index', `#${transaction.index}`),
    h('span.title.clip', transaction.comment || kind(transaction)),
    pill(item),
    h('span.about.clip', dotted(moment(transaction.created), where, transaction.user,
      transaction.rollout !== '0' && `rollout ${transaction.rollout}`,
      transaction.rolledBackBy !== '0' && `rolled back by #${transaction.rolledBackBy}`)),
    h('span.steps', { 'aria-hidden': true, title: capital(transaction.phase) },
      steps(transaction).slice(0, PHASES.length).map(({ state }) => h(`i.${state}`)))));
}

export function kind({ type, refersTo }) {
  if (type === 'ROLLBACK') return `Rollback of #${refersTo}`;
  return type === 'RESTORE' ? `Restore to #${refersTo}` : capital(type);
}

export function pill({ transaction, targets, waiting }) {
  const { status, phase, confirmDeadline } = transaction;
  if (status === 'ABORTED') return h('span.pill.bad', 'Aborted');
  if (status === 'APPLIED') return confirmDeadline ? h('span.pill.warn', 'Unconfirmed') : h('span.pill.good', 'Applied');
  if (phase === 'ABORT') return h('span.pill.warn', 'Aborting');
  return h('span.pill.moving', phase === 'APPLY' ? `Applying ${number(targets - waiting)}/${number(targets)}` : capital(status));
}

/** Each phase as done, current, failed or ahead. */
export function steps({ phase, state, status, failure }) {
  const aborts = phase === 'ABORT';
  const failedIn = { INVALID: 'VALIDATE', CONFLICT: 'VALIDATE' }[failure?.cause] ?? 'APPLY';
  const reached = PHASES.indexOf(aborts ? failedIn : phase);
  const last = aborts ? 'failed' : { COMPLETE: 'done', FAILED: 'failed', IN_PROGRESS: 'current' }[state];
  const all = PHASES.map((name, at) => ({ name, state: at === reached ? last : at < reached ? 'done' : 'ahead' }));
  return aborts ? [...all, { name: 'ABORT', state: status === 'ABORTED' ? 'done' : 'current' }] : all;
}
