// Polls the node for changes twice a second, and passes them to the page's panels.

import { byId, fill, h } from './dom.js';
import * as drawer from './drawer.js';
import * as fleet from './fleet.js';
import * as intents from './intents.js';
import { ask, Refusal } from './node.js';
import * as nodes from './nodes.js';
import * as rollouts from './rollouts.js';
import * as transactions from './transactions.js';
import { moment } from './words.js';

const PAUSE_MILLIS = 500;
const PATIENCE_MILLIS = 5000;

let token = '';
let node = 'the node';
let heardAt;
let refused = false;

async function poll() {
  // Retrying with refused credentials would count as password guessing.
  if (refused) return;
  if (!document.hidden || !heardAt) {
    // The first answer holds the whole fleet, and may be slow to come.
    await ask('live', { since: token }, heardAt ? PATIENCE_MILLIS : 6 * PATIENCE_MILLIS).then(show, lost).catch(reportError);
  }
  setTimeout(poll, PAUSE_MILLIS);
}

function show(live) {
  const changed = live.token !== token;
  token = live.token;
  node = live.cluster.node;
  heardAt = Date.now();
  nodes.show(live.cluster);
  fleet.update(live);
  rollouts.refresh(changed);
  intents.refresh(changed);
  transactions.refresh(changed);
  drawer.refresh(changed);
  if (!live.cluster.leader) {
    announce('warn', `No leader · ${node}`, 'No leader.',
      `${node} reaches no leader, so what it shows may be out of date. Changes need a majority of the nodes.`);
  } else if (live.cluster.paused) {
    announce('warn', `Paused · ${node}`, 'Paused.',
      'The cluster was restored from a backup, and sends nothing to devices until “lockstep cluster resume”.');
  } else {
    announce('good', `Live from ${node}`);
  }
  document.body.classList.remove('stale');
}

function lost(error) {
  refused = error instanceof Refusal && (error.status === 401 || error.status === 403);
  const age = heardAt ? `This is what it said at ${moment(heardAt)}. ` : '';
  if (refused) {
    announce('bad', 'Not signed in', 'Access refused.', `${error.message}. ${age}Reload the page to sign in.`);
  } else {
    announce('bad', 'No contact', `Lost contact with ${node}.`,
      `${age}Still trying; every other node serves this page too.`);
  }
  document.body.classList.add('stale');
}

function announce(tone, contact, headline, explanation) {
  byId('contact').className = `contact ${tone}`;
  fill(byId('contact'), contact);
  document.title = headline ? `${headline} Lockstep` : `Lockstep · ${node}`;
  for (const banner of [byId('banner'), byId('drawer-banner')]) {
    banner.hidden = !headline;
    banner.className = `banner ${tone}`;
    fill(banner, h('strong', headline), explanation);
  }
}

function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const theme = (document.documentElement.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  document.documentElement.dataset.theme = theme;
  if (theme === system) localStorage.removeItem('theme');
  else localStorage.setItem('theme', theme);
}

byId('search').oninput = ({ target }) => {
  fleet.search(target.value);
  transactions.search(target.value);
};
addEventListener('keydown', (event) => {
  if (event.key === '/' && !(event.target instanceof HTMLInputElement)) {
    event.preventDefault();
    byId('search').focus();
  }
});
byId('theme').onclick = switchTheme;
poll();
drawer.start();
if (localStorage.getItem('theme')) document.documentElement.dataset.theme = localStorage.getItem('theme');
