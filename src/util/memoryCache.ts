const MOST_CACHED = 5000;
const cache = new Map<string, unknown>();

/** For facts about commits, which never change. The key must hold every commit id that the fact depends on. */
export async function cached<T>(key: string, compute: () => Promise<T>): Promise<T> {
  if (cache.size > MOST_CACHED) cache.clear();
  if (!cache.has(key)) cache.set(key, await compute());
  return cache.get(key) as T;
}
