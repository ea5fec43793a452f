// Results that are costly to work out, kept under the git directory. Deleting them loses nothing.
import { readFileSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { readSharedJson } from '../util/sharedJson';
import type { Repository } from './repository';

export class CacheFile<T> {
  private readonly path: string;

  /** Raise `version` whenever the same repository would give other contents. */
  constructor(
    { commonDir }: Repository,
    name: string,
    private readonly version: number,
  ) {
    this.path = join(commonDir, 'branchwise', 'cache', `${name}.json`);
  }

  /** Undefined when the file is missing, damaged or from another version. */
  read(): T | undefined {
    try {
      const { version, contents } = JSON.parse(readFileSync(this.path, 'utf8'));
      return version === this.version ? contents : undefined;
    } catch {
      return undefined;
    }
  }

  /** As `read`, for a file that is read often. The result must not be altered. */
  readShared(): T | undefined {
    const { version, contents } = readSharedJson<{ version: number; contents: T }>(this.path) ?? {};
    return version === this.version ? contents : undefined;
  }

  /** A git directory that cannot be written to only costs time. */
  async write(contents: T): Promise<void> {
    const temporary = `${this.path}.${process.pid}`;
    try {
      await mkdir(dirname(this.path), { recursive: true });
      await writeFile(temporary, JSON.stringify({ version: this.version, contents }));
      await rename(temporary, this.path);
    } catch {
      await rm(temporary, { force: true }).catch(() => undefined);
    }
  }
}
