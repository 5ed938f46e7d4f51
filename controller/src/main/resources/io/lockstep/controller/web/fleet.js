// The grid of targets: tiles with names while those fit, and a mark each for a large fleet.
// A tile is painted again only when its target has changed.

import { byId, chips, fill, h, targetUrl } from './dom.js';
import { look, roster } from './nodes.js';
import { count, dotted, naturally, number } from './words.js';

const MOST_NAMED = 120;

export const STATES = {
  synchronized: { label: 'In sync', sign: '✓', tone: 'good', mark: 'solid' },
  applying: { label: 'Applying', sign: '→', tone: 'moving', mark: 'busy' },
  synchronizing: { label: 'Synchronizing', sign: '→', tone: 'moving', mark: 'busy' },
  drifted: { label: 'Drifted', sign: '≠', tone: 'warn', mark: 'alarm' },
  unreachable: { label: 'Unreachable', sign: '×', tone: 'bad', mark: 'silent' },
  refused: { label: 'Refusing', sign: '!', tone: 'bad', mark: 'alarm' },
  paused: { label: 'Paused', sign: '‖', tone: 'warn', mark: 'busy' },
};

/** By name: {target, text, element, painted}. */
const tiles = new Map();
let ordered = [];
let shown = [];
let words = [];
let filter = 'all';
let looks;

export const stateOf = (name) => STATES[tiles.get(name)?.target.state];

export function update({ whole, targets, removed }) {
  if (!whole && !targets.length && !removed.length && looks === roster()) return;
  const kept = new Set(targets.map((target) => target.name));
  const gone = whole ? [...tiles.keys()].filter((name) => !kept.has(name)) : removed;
  const reorder = gone.length > 0 || targets.some((target) => !tiles.has(target.name));
  gone.forEach((name) => tiles.delete(name));
  targets.forEach(take);
  if (reorder) ordered = [...tiles.keys()].sort(naturally).map((name) => tiles.get(name));
  looks = roster();
  render();
}

export function search(text) {
  words = text.toLowerCase().split(/\s+/).filter(Boolean);
  render();
}

function take(target) {
  const tile = tiles.get(target.name) ?? { element: h('a', { href: targetUrl(target.name) }) };
  tile.moved = Boolean(tile.target) && tile.target.master !== target.master;
  tile.target = target;
  tile.text = [target.name, target.address, target.model, target.master, ...target.labels].join(' ').toLowerCase();
  tile.painted = undefined;
  tiles.set(target.name, tile);
}

function render() {
  const found = ordered.filter((tile) => words.every((word) => tile.text.includes(word)));
  const wanted = found.filter((tile) => filter === 'all' || tile.target.state === filter);
  const named = wanted.length <= MOST_NAMED;
  const grid = byId('fleet');
  grid.className = named ? 'fleet named' : 'fleet dense';
  grid.style.setProperty('--size', `${named ? 11 : markSize(wanted.length)}px`);
  wanted.forEach((tile) => paint(tile, named));
  if (wanted.length !== shown.length || wanted.some((tile, at) => tile !== shown[at])) {
    grid.replaceChildren(...wanted.map((tile) => tile.element));
    shown = wanted;
  }
  showFilters(found);
  const part = wanted.length < tiles.size ? `${number(wanted.length)} of ` : '';
  fill(byId('fleet-count'), part + count(tiles.size, 'target'));
  byId('fleet-legend').hidden = named;
  byId('fleet-empty').hidden = wanted.length > 0;
  fill(byId('fleet-empty'), tiles.size ? 'No target matches.' : 'No targets yet. Add some with “lockstep target add”.');
}

function markSize(targets) {
  if (targets <= 600) return 16;
  return targets <= 2000 ? 12 : 8;
}

function showFilters(found) {
  const states = Object.entries(STATES)
    .map(([key, { label, tone }]) => ({ key, label, tone, size: found.filter((tile) => tile.target.state === key).length }))
    .filter(({ key, size }) => size > 0 || key === filter)
    .map((state) => ({ ...state, count: number(state.size) }));
  chips(byId('fleet-filters'), [{ key: 'all', label: 'All' }, ...states], filter, (key) => {
    filter = key;
    render();
  });
}

function paint(tile, named) {
  const manner = `${named} ${looks}`;
  if (tile.painted === manner) return;
  const { element, target } = tile;
  const state = STATES[target.state];
  const mastership = dotted(target.master || 'no master', `term ${target.term}`);
  const queued = target.pending > 0 && `${number(target.pending)} queued`;
  element.className = `${state.mark} ${state.tone}`;
  element.classList.toggle('moved', tile.moved && named);
  element.dataset.master = look(target.master);
  element.title = dotted(target.name, mastership, state.label, queued);
  // Thousands of marks are left out of the tab order. Keyboard users reach them by searching.
  element.tabIndex = named ? 0 : -1;
  fill(element, named && [
    h('span.name', h('i.mark'), h('span.clip', target.name)),
    h('span.clip', dotted(mastership, queued)),
    h('span.state.clip', `${state.sign} ${state.label}`),
  ]);
  tile.painted = manner;
  tile.moved = false;
}
