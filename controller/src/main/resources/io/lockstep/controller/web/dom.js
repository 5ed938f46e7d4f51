// Builds the page from elements and text nodes only, so that no text is ever read as markup.

export const byId = (id) => document.getElementById(id);

/** h('a.row', {href}, 'text', child). Attributes are optional; false and null children are left out. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  element.className = classes.join(' ');
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'style') Object.assign(element.style, value);
    else if (name.startsWith('on')) element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...present(rest));
  return element;
}

const present = (children) =>
  children.flat(Infinity).filter((child) => child !== false && child !== '' && child != null);

/** Replaces only the children that differ, so that focus, selection and a click under way survive. */
export function fill(parent, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  const old = [...parent.childNodes];
  wanted.forEach((child, at) => {
    if (!old[at]) parent.append(child);
    else if (old[at].isEqualNode(child)) return;
    else if (hasSameShell(old[at], child)) fill(old[at], [...child.childNodes]);
    else old[at].replaceWith(child);
  });
  old.slice(wanted.length).forEach((child) => child.remove());
}

const hasSameShell = (one, other) =>
  one instanceof Element && one.cloneNode(false).isEqualNode(other.cloneNode(false));

/** A row of buttons of which one is pressed. Each choice is {key, label, count, tone}. */
export function chips(parent, choices, chosen, choose) {
  const buttons = choices.map(({ key, label, count, tone = 'plain' }) =>
    h('button', { type: 'button', value: key, 'aria-pressed': key === chosen }, label, h(`b.${tone}`, count)));
  const focused = parent.contains(document.activeElement) && document.activeElement.value;
  fill(parent, buttons);
  [...parent.children].find((button) => button.value === focused)?.focus();
  parent.onclick = (event) => {
    const button = event.target.closest('button');
    if (button) choose(button.value);
  };
}

export const facts = (pairs) =>
  h('dl.facts', pairs.filter(([, value]) => value).map(([name, value]) => h('div', h('dt', name), h('dd', value))));

export const section = (title, ...controls) => h('div.section', h('h3', title), controls);

export const targetUrl = (name) => `#/target/${encodeURIComponent(name)}`;
export const rolloutUrl = (id) => `#/rollout/${id}`;
export const transactionUrl = (index) => `#/tx/${index}`;
export const transactionLink = (index) => Number(index) > 0 && h('a', { href: transactionUrl(index) }, `#${index}`);
