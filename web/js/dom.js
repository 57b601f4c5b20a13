// Builds and updates elements. A string is always text, never markup.

const SVG = 'http://www.w3.org/2000/svg';

const present = (value) => value !== null && value !== undefined && value !== false;

const nodesOf = (children) => children.flat(Infinity)
  .filter((child) => present(child) && child !== '')
  .map((child) => (child instanceof Node ? child : document.createTextNode(child)));

function build(create, selector, [first, ...rest]) {
  const [tag, ...classes] = selector.split('.');
  const element = create(tag);
  const hasAttributes = present(first) && first.constructor === Object;

  if (classes.length > 0) element.setAttribute('class', classes.join(' '));
  for (const [name, value] of Object.entries(hasAttributes ? first : {})) {
    if (name.startsWith('on')) element[name] = value;
    else if (present(value)) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...nodesOf(hasAttributes ? rest : [first, rest]));
  return element;
}

/** h('a.button', { href }, 'text', ...). The attributes may be left out; false and null are. */
export const h = (selector, ...parts) =>
  build((tag) => document.createElement(tag), selector, parts);

export const svg = (selector, ...parts) =>
  build((tag) => document.createElementNS(SVG, tag), selector, parts);

export function fill(parent, ...children) {
  parent.replaceChildren(...nodesOf(children));
}

function patchNode(node, wanted) {
  if (node.nodeName !== wanted.nodeName || node.id !== wanted.id) {
    node.replaceWith(wanted);
  } else if (node.nodeType === Node.TEXT_NODE) {
    if (node.data !== wanted.data) node.data = wanted.data;
  } else {
    for (const name of node.getAttributeNames()) {
      if (!wanted.hasAttribute(name)) node.removeAttribute(name);
    }
    for (const { name, value } of wanted.attributes) {
      if (node.getAttribute(name) !== value) node.setAttribute(name, value);
    }
    for (const handler of ['onclick', 'onchange', 'onsubmit']) node[handler] = wanted[handler];
    patchChildren(node, [...wanted.childNodes]);
  }
}

const nameOf = (node) => node.dataset && node.dataset.name;

function patchChildren(parent, wanted) {
  const old = [...parent.childNodes];
  const named = new Map(old.filter(nameOf).map((node) => [nameOf(node), node]));
  const unnamed = old.filter((node) => !nameOf(node));
  const kept = wanted.map((node) => (nameOf(node) ? named.get(nameOf(node)) : unnamed.shift()));

  old.filter((node) => !kept.includes(node)).forEach((node) => node.remove());
  wanted.forEach((node, i) => {
    const here = parent.childNodes[i] || null;

    if (kept[i] !== here) parent.insertBefore(kept[i] || node, here);
    if (kept[i]) patchNode(kept[i], node);
  });
}

/**
 * As fill(), but keeps the nodes that are there, so focus, typing and a tap under way survive.
 * An element with another id starts afresh. One with a data-name follows that name to a new place.
 */
export function patch(parent, ...children) {
  const focused = document.activeElement;

  patchChildren(parent, nodesOf(children));
  if (focused && focused !== document.activeElement) focused.focus({ preventScroll: true });
}
