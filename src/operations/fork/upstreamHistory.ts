// Remembers what upstream has had. Without that, a fork's own tag or branch cannot be told from one that upstream dropped.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Oid } from '../../git/git';
import { stateFolder, type Repository } from '../../git/repository';

const VALUES_KEPT = 5;

/** Each ref's values, oldest first. */
export type Ledger = Map<string, Oid[]>;

export function remember(repository: Repository, url: string, seen: Iterable<[string, Oid]>): Ledger {
  const file = join(stateFolder(repository), 'upstream.json');
  let ledger: Ledger = new Map();
  try {
    const stored = JSON.parse(readFileSync(file, 'utf8')) as { url: string; refs: Record<string, Oid[]> };
    if (stored.url === url) ledger = new Map(Object.entries(stored.refs).filter(([, values]) => Array.isArray(values)));
  } catch {
    // With no memory, nothing is moved or deleted.
  }
  for (const [ref, oid] of seen) {
    const values = ledger.get(ref) ?? [];
    if (values.at(-1) !== oid) ledger.set(ref, [...values, oid].slice(-VALUES_KEPT));
  }
  mkdirSync(stateFolder(repository), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, JSON.stringify({ version: 1, url, refs: Object.fromEntries(ledger) }));
  renameSync(`${file}.${process.pid}`, file);
  return ledger;
}
