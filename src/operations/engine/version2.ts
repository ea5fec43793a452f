// An entry as the journal's files hold it. Version 0.2.0 reads and writes the same files.
import { ended, stopOf, type Entry, type EntryProgress } from './entry';
import type { Stop } from './stop';

export const JOURNAL_VERSION = 2;

export interface StoredEntry extends EntryProgress {
  version: number;
  status: 'active' | 'aborting' | 'done' | 'undone';
  stop?: Stop;
}

export function isStoredEntry(value?: Partial<StoredEntry>): value is StoredEntry {
  if (!value?.plan || !value.expected || typeof value.next !== 'number' || typeof value.worktree !== 'string')
    return false;
  const lists = [value.plan.steps, value.effects, value.notes, value.skipped, value.kept];
  return lists.every(Array.isArray) && ['active', 'aborting', 'done', 'undone'].includes(value.status ?? '');
}

export function fromStored(stored: StoredEntry): Entry {
  const { status, stop, ...progress } = stored;
  if (status === 'done' || status === 'undone') return ended(progress, status);
  if (status === 'aborting') return { ...progress, status };
  return stop ? { ...progress, status: 'stopped', stop } : { ...progress, status: 'running' };
}

export function toStored(entry: Entry): StoredEntry {
  const status = entry.status === 'running' || entry.status === 'stopped' ? 'active' : entry.status;
  return { ...entry, version: JOURNAL_VERSION, status, stop: stopOf(entry) };
}
