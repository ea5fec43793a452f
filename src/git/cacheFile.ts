// Results that are costly to work out, kept under the git directory. Deleting them loses nothing.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../util/atomicWrite';
import { readSharedJson } from '../util/sharedJson';
import { stateFolder, type Repository } from './repository';

export class CacheFile<T> {
  private readonly path: string;

  /** Raise `version` whenever the same repository would give other contents. */
  constructor(
    { commonDir }: Repository,
    name: string,
    private readonly version: number,
  ) {
    this.path = join(stateFolder({ commonDir }), 'cache', `${name}.json`);
  }

  /** In any version. */
  exists(): boolean {
    return existsSync(this.path);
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
    const text = JSON.stringify({ version: this.version, contents });
    await writeAtomically(this.path, text, { flush: false }).catch(() => undefined);
  }
}
