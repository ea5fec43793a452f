import { LRUCache } from 'lru-cache';

const MOST_CACHED = 5000;

const cache = new LRUCache<string, { value: unknown }>({ max: MOST_CACHED });

/** For facts about commits, which never change. The key must hold every commit id that the fact depends on. */
export async function cached<T>(key: string, compute: () => Promise<T>): Promise<T> {
  const entry = cache.get(key) ?? { value: await compute() };
  cache.set(key, entry);
  return entry.value as T;
}

/** Works a value out once for each object, and lets it go with the object. */
export function perObject<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, { value: T }>();
  return (key) => {
    if (!known.has(key)) known.set(key, { value: compute(key) });
    return (known.get(key) as { value: T }).value;
  };
}
