// The address names the screen: #/trends/basin?span=3600

export function currentRoute() {
  const [path, query] = location.hash.slice(2).split('?');
  const [screen, ...parts] = path.split('/');

  return { screen, parts, query: Object.fromEntries(new URLSearchParams(query)) };
}

/** Names need no escaping: they are letters, digits, "_" and "-". */
export function link(parts, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);

  return `#/${parts.join('/')}${given.length > 0 ? `?${new URLSearchParams(given)}` : ''}`;
}

export function go(parts, query) {
  location.hash = link(parts, query);
}
