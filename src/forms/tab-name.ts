const KEY = 'haversack.tab';

/** Tells a browser's tab from the others, and outlasts its reloads. Empty on a device, and where site data is blocked. */
export function tabName(): string {
  try {
    const name = sessionStorage.getItem(KEY) ?? Math.random().toString(36).slice(2);
    sessionStorage.setItem(KEY, name);
    return name;
  } catch {
    return '';
  }
}
