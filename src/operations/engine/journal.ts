import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { explain, refusal } from '../../git/errors';
import { stateFolder, type Repository } from '../../git/repository';
import { writeAtomically } from '../../util/atomicWrite';
import { retryWhileBusy } from '../../util/files';
import { isOpen, type Entry, type EntryBase, type OpenEntry } from './entry';
import { fromVersion1 } from './version1';
import { fromStored, isStoredEntry, JOURNAL_VERSION, toStored, type StoredEntry } from './version2';

/** Undefined for a damaged file. */
function parse(text: string): Partial<StoredEntry> | undefined {
  try {
    const value = JSON.parse(text);
    return value.version === 1 ? fromVersion1(value) : value;
  } catch {
    return undefined;
  }
}

/** One file for each operation, under the common git directory. */
export class Journal {
  readonly folder: string;

  /** `report` is told when a damaged file is set aside. */
  constructor(
    repository: Repository,
    private readonly report?: (message: string) => void,
  ) {
    this.folder = join(stateFolder(repository), 'journal');
  }

  /** Newest first. */
  entries(): Entry[] {
    let names: string[];
    try {
      names = readdirSync(this.folder);
    } catch {
      return [];
    }
    return names
      .filter((name) => name.endsWith('.json'))
      .sort()
      .reverse()
      .flatMap((name) => this.read(name) ?? []);
  }

  open(): OpenEntry | undefined {
    return this.entries().find(isOpen);
  }

  async save(entry: Entry): Promise<void> {
    try {
      await writeAtomically(this.fileOf(entry), JSON.stringify(toStored(entry)));
    } catch (error) {
      const hint = 'Free some disk space or check the permissions, then try again.';
      throw refusal(`The journal cannot be written: ${explain(error)}.`, hint).causedBy(error);
    }
  }

  remove(entry: EntryBase): Promise<void> {
    return retryWhileBusy(() => rm(this.fileOf(entry), { force: true }));
  }

  private fileOf({ id }: EntryBase): string {
    return join(this.folder, `${id}.json`);
  }

  private read(name: string): Entry | undefined {
    const file = join(this.folder, name);
    let text: string;
    try {
      text = readFileSync(file, 'utf8');
    } catch {
      return undefined;
    }
    const value = parse(text);
    // A later release's file is that release's business.
    if ((value?.version ?? 0) > JOURNAL_VERSION) return undefined;
    if (isStoredEntry(value) && `${value.id}.json` === name) return fromStored(value);
    if (!this.report) return undefined;
    renameSync(file, `${file}.damaged`);
    this.report(
      `A damaged journal file was set aside as ${file}.damaged. That operation cannot be continued or undone; branches and stashes are untouched.`,
    );
    return undefined;
  }
}
