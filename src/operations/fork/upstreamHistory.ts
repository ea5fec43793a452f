// Remembers what upstream has had. Without that, a fork's own tag or branch cannot be told from one that upstream dropped.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Oid } from '../../git/git';
import { stateFolder, type Repository } from '../../git/repository';
import { writeAtomicallySync } from '../../util/atomicWrite';
import { withoutCredentials } from '../../util/credentials';

const VALUES_KEPT = 5;

/** Each ref's values, oldest first. */
export type UpstreamHistory = Map<string, Oid[]>;

const fileOf = (repository: Repository): string => join(stateFolder(repository), 'upstream.json');

export function readUpstreamHistory(repository: Repository, address: string): UpstreamHistory {
  try {
    const stored = JSON.parse(readFileSync(fileOf(repository), 'utf8')) as { url: string; refs: Record<string, Oid[]> };
    if (withoutCredentials(stored.url) === withoutCredentials(address))
      return new Map(Object.entries(stored.refs).filter(([, values]) => Array.isArray(values)));
  } catch {
    // With no memory, nothing is moved or deleted.
  }
  return new Map();
}

export function addToUpstreamHistory(
  repository: Repository,
  address: string,
  seen: Iterable<[string, Oid]>,
): UpstreamHistory {
  // Earlier releases stored the address whole. Writing the file again cleans it.
  const url = withoutCredentials(address);
  const upstreamHistory = readUpstreamHistory(repository, address);
  for (const [ref, oid] of seen) {
    const values = upstreamHistory.get(ref) ?? [];
    if (values.at(-1) !== oid) upstreamHistory.set(ref, [...values, oid].slice(-VALUES_KEPT));
  }
  writeAtomicallySync(
    fileOf(repository),
    JSON.stringify({ version: 1, url, refs: Object.fromEntries(upstreamHistory) }),
  );
  return upstreamHistory;
}
