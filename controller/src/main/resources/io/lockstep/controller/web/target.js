// One target: its status, its drift, its intended configuration, and its latest transactions.

import { facts, fill, h, section, transactionLink } from './dom.js';
import { stateOf } from './fleet.js';
import { intentLinks } from './intents.js';
import { ask, trouble } from './node.js';
import { row } from './transactions.js';
import { capital, count, dotted, moment, number } from './words.js';

const DEVICE_PATIENCE_MILLIS = 80_000;

export function targetSheet(name, reload) {
  const [top, drift, values, history] = [h('div'), h('div'), h('div'), h('div')];
  const filter = h('input', { type: 'search', placeholder: 'Find a path', 'aria-label': 'Find a path', oninput: reload });
  const check = h('button', { type: 'button', onclick: checkDrift }, 'Check now');
  let checked = false;
  let listed;

  async function checkDrift() {
    checked = check.disabled = true;
    fill(drift, h('p.aside', 'Reading the device…'));
    await ask('drift', { name }, DEVICE_PATIENCE_MILLIS).then(
      (answer) => fill(drift, differences(answer)),
      (error) => fill(drift, h('p.note.bad', trouble(error))));
    check.disabled = false;
  }

  async function load() {
    const { target, revision, transactions } = await ask('target', { name });
    const search = filter.value.trim();
    if (listed !== `${revision} ${search}`) {
      fill(values, configuration(await ask('configuration', { name, search }), search));
      listed = `${revision} ${search}`;
    }
    fill(top, summary(target));
    fill(history, transactions.length ? h('ol.transactions', transactions.map(row)) : h('p.aside', 'None yet.'));
    if (!checked && target.drifted > 0) checkDrift();
    return !stateOf(name);
  }

  fill(drift, h('p.aside', 'No drift is known. A check reads the device, and changes nothing on it.'));
  return {
    element: h('div', top, section('Drift', check), drift, section('Configuration', filter), values,
      section('Latest transactions'), history),
    load,
  };
}

function summary(target) {
  const { spec } = target;
  const state = stateOf(spec.name);
  const labels = Object.entries(spec.labels).map(([key, value]) => `${key}=${value}`).sort();
  return [
    h('div.heading', h('h2', { id: 'drawer-title' }, spec.name), state && h(`span.pill.${state.tone}`, state.label)),
    h('p.lead', dotted(spec.address, ...labels)),
    target.reason && h(`p.note.${state?.tone ?? 'warn'}`, sentence(target.reason)),
    target.differingPaths?.length > 0 && table('drift', ['Known to differ at'], target.differingPaths.map((path) => [path])),
    facts([
      ['Master', target.master || 'None'],
      ['Term', target.term],
      ['Committed', transactionLink(target.committedIndex) || 'Nothing yet'],
      ['Applied', transactionLink(target.appliedIndex) || 'Nothing yet'],
      ['Model', spec.model],
      ['Dialect', spec.dialect || 'generic'],
      ['Persistent', spec.persistent ? 'Yes' : 'No'],
      ['Drift policy', capital(spec.driftPolicy.replace('DRIFT_POLICY_', ''))],
      ['Awaits confirmation', transactionLink(target.unconfirmed)],
    ]),
  ];
}

/** A node's id is not capitalized, even at the start of a sentence. */
const sentence = (words) => words.replace(/^(the|it|at|no|some) /, capital);

function differences({ drift, total, error }) {
  if (error) return h('p.note.bad', `The device could not be read: ${error}`);
  const when = moment(Date.now());
  if (!total) return h('p.aside', `At ${when} the device held what it should.`);
  const absent = (word) => h('span.quiet', word);
  return [
    table('drift', ['Path', 'Intended', 'On the device'],
      drift.map(({ path, intended, actual, deviceOwn }) =>
        [path, intended || absent(deviceOwn ? 'the device’s own' : 'unmanaged'), actual || absent(deviceOwn ? 'not shown' : 'missing')])),
    h('p.aside', `${count(total, 'difference')} at ${when}${total > drift.length ? `; these are the first ${number(drift.length)}` : ''}.`),
  ];
}

function configuration({ values, total }, search) {
  if (!total) return h('p.aside', search ? 'No path matches.' : 'Nothing has been written or imported.');
  return [
    table('values', ['Path', 'Committed value', 'Written by'],
      values.map(({ path, value, transaction, imported, owners, overridden }) => [path, value, [
        imported && 'import ', transactionLink(transaction),
        owners.length > 0 && h('div.quiet', overridden ? 'overrides ' : 'owned by ', intentLinks(owners))]])),
    total > values.length && h('p.aside', `These are the first ${number(values.length)} of ${count(total, 'value')}.`),
  ];
}

const table = (kind, headings, rows) => h('div.listing', h(`table.${kind}`,
  h('thead', h('tr', headings.map((heading) => h('th', heading)))),
  h('tbody', rows.map((cells) => h('tr', cells.map((cell) => h('td', cell)))))));
