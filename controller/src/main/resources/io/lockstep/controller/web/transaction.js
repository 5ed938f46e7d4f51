// One transaction: its phases, a timeline for each target, and what it changes.

import { facts, fill, h, rolloutUrl, section, targetUrl, transactionLink } from './dom.js';
import { intentLinks } from './intents.js';
import { ask } from './node.js';
import { kind, pill, steps } from './transactions.js';
import { capital, count, dotted, moment, naturally, number, some, span } from './words.js';

const STEP_WORDS = { done: 'Complete', current: 'In progress', failed: 'Failed', ahead: 'Not reached' };

export function transactionSheet(index, reload) {
  const [top, timeline, changes] = [h('div'), h('div'), h('div.changes')];
  const key = h('div.legend.key', h('span', h('i.mark.apply'), 'Apply'), h('span', h('i.mark.abort'), 'Abort'));
  const filter = h('input', { type: 'search', placeholder: 'Find a target', 'aria-label': 'Find a target', oninput: reload });
  return {
    element: h('div', top, section('Changes', filter), changes, section('Timeline', key), timeline),
    async load() {
      const item = await ask('transaction', { index, search: filter.value.trim() });
      const proposals = item.transaction.proposals.toSorted((one, other) =>
        Boolean(other.waitingFor) - Boolean(one.waitingFor) || naturally(one.target, other.target));
      fill(top, summary(item));
      fill(timeline, bars(item, proposals));
      fill(changes, diffs(item, proposals));
      return !item.transaction.finished;
    },
  };
}

function summary(item) {
  const { transaction, targets, now } = item;
  const took = (transaction.finished ? Date.parse(transaction.finished) : now) - Date.parse(transaction.created);
  return [
    h('div.heading', h('h2', { id: 'drawer-title' }, `Transaction ${transaction.index}`), pill(item)),
    h('p.lead', dotted(kind(transaction), transaction.comment)),
    h('ol.phases', steps(transaction).map(({ name, state }) => h(`li.${state}`, capital(name), h('small', STEP_WORDS[state])))),
    transaction.failure && h('p.note.bad', transaction.failure.message),
    transaction.warnings.map((warning) => h('p.note.warn', warning)),
    facts([
      ['Started', moment(transaction.created)],
      [transaction.finished ? 'Took' : 'Running for', span(took)],
      ['Targets', number(targets)],
      ['Isolation', capital(transaction.isolation)],
      ['Checks', transaction.unchecked && 'Unchecked: must, when and references were left to the devices'],
      ['Intents', transaction.intents.length > 0 && intentLinks(transaction.intents)],
      ['Forced', transaction.forced && 'It may override intents'],
      ['User', transaction.user],
      [transaction.type === 'ROLLBACK' ? 'Takes back' : 'Returns to', transactionLink(transaction.refersTo)],
      ['Rollout', transaction.rollout !== '0' && h('a', { href: rolloutUrl(transaction.rollout) }, transaction.rollout)],
      ['Rolled back by', transactionLink(transaction.rolledBackBy)],
      ['Confirm by', transaction.confirmDeadline && moment(transaction.confirmDeadline)],
    ]),
  ];
}

function bars({ transaction, matching, now }, proposals) {
  const start = Date.parse(transaction.created);
  const end = transaction.finished ? Date.parse(transaction.finished) : now;
  const percent = (millis) => `${(100 * millis) / Math.max(1, end - start)}%`;
  const bar = (time) => {
    const from = Date.parse(time.start);
    const until = time.end ? Date.parse(time.end) : end;
    return h(`i.${time.phase.toLowerCase()}.${time.end || transaction.finished ? 'ended' : 'open'}`, {
      title: `${capital(time.phase)}: ${span(until - from)}`,
      style: { left: `min(${percent(from - start)}, 100% - 4px)`, width: percent(until - from) },
    });
  };
  return [
    h('ol.timeline', proposals.map((proposal) => h('li',
      h('a.clip', { href: targetUrl(proposal.target) }, proposal.target),
      h('div.track', proposal.times.filter(({ phase }) => phase === 'APPLY' || phase === 'ABORT').map(bar)),
      h('span.quiet.clip', outcome(proposal, start)),
      proposal.waitingFor && h('span.waits', `Waits for ${proposal.waitingFor}`)))),
    matching === 0 && h('p.aside', 'No target matches.'),
    matching > proposals.length && h('p.aside', `These are ${proposals.length} of ${count(matching, 'target')}, those with work left first.`),
  ];
}

function outcome({ phase, state, times, term }, start) {
  if (state !== 'COMPLETE') return `${capital(phase)} ${state === 'FAILED' ? 'failed' : 'in progress'}`;
  const end = times.at(-1).end;
  const after = end ? ` after ${span(Date.parse(end) - start)}` : '';
  if (phase === 'APPLY') return dotted(`Applied${after}`, term !== '0' && `term ${term}`);
  return phase === 'ABORT' ? `Aborted${after}` : `${capital(phase)} complete`;
}

/** Targets with the very same diff share one listing. */
function diffs({ transaction, linesLeftOut }, proposals) {
  if (transaction.failure && proposals.every(({ diff }) => !diff.length)) return h('p.aside', 'It changed no value.');
  const groups = Map.groupBy(proposals, (proposal) => JSON.stringify([proposal.diff, proposal.ownership]));
  return [
    [...groups.values()].map((group) => h('div.listing',
      h('p', some(group.map((proposal) => proposal.target), group.length, 6)),
      h('table', h('tbody', group[0].diff.length ? group[0].diff.map(line) : h('tr', h('td.quiet', 'No value changes.')),
        group[0].ownership.map(ownershipLine))))),
    linesLeftOut > 0 && h('p.aside', `${count(linesLeftOut, 'more line')} left out; “lockstep tx show” prints all.`),
  ];
}

const line = ({ path, before, after }) =>
  h('tr', h('td', path), h('td', before && h('del', before), after && h('ins', after)));

const ownershipLine = ({ path, intent, kind: how, reason }) =>
  h('tr', h('td', path), h('td.quiet', `${capital(how)} by ${intent}${reason && `, and stays: ${reason}`}`));
