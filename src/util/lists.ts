/** Adds to the list that a map holds under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export const idsOf = (objects: readonly { oid: string }[]): string[] => objects.map(({ oid }) => oid);
export const pathsOf = (files: readonly { path: string }[]): string[] => files.map(({ path }) => path);
