import { LRUCache } from 'lru-cache';

const MOST_CACHED = 5000;

const cache = new LRUCache<string, { value: unknown }>({ max: MOST_CACHED });

/** For facts about commits, which never change. The key must hold every commit id that the fact depends on. */
export async function cached<T>(key: string, compute: () => Promise<T>): Promise<T> {
  const entry = cache.get(key) ?? { value: await compute() };
  cache.set(key, entry);
  return entry.value as T;
}
