// The cluster's nodes, whose colours and shapes also mark their targets in the fleet grid.

import { byId, fill, h } from './dom.js';
import { naturally, number } from './words.js';

const LOOKS = 5;

let ids = [];

/** The value of data-master for a node's id. */
export const look = (id) => (ids.includes(id) ? String(ids.indexOf(id) % LOOKS) : 'none');

/** A key that changes whenever the nodes' colours and shapes do. */
export const roster = () => ids.join();

export function show(cluster) {
  const all = cluster.nodes.toSorted((one, other) => naturally(one.id, other.id));
  const total = all.reduce((sum, node) => sum + node.targets, 0);
  ids = all.map((node) => node.id);
  fill(byId('nodes'), all.map((node) => card(node, cluster, total)));
}

function card(node, cluster, total) {
  const [role, tone] = roleOf(node, cluster);
  return h(node.live ? 'article.node' : 'article.node.down', { 'data-master': look(node.id), 'data-node': node.id },
    h('header', h(node.live ? 'i.mark' : 'i.mark.silent'), h('h2.clip', node.id), h(`span.pill.${tone}`, role)),
    h('p.address.clip', node.address || 'not heard from yet'),
    h('p.load', h('b', number(node.targets)), node.targets === 1 ? ' target' : ' targets'),
    h('div.share', h('i', { style: { width: `${total && (100 * node.targets) / total}%` } })));
}

function roleOf(node, cluster) {
  if (!cluster.leader) return node.live ? ['No leader', 'warn'] : ['Not reached', 'warn'];
  if (!node.live) return ['Down', 'bad'];
  return node.id === cluster.leader ? ['★ Leader', 'moving'] : ['Follower', 'plain'];
}
