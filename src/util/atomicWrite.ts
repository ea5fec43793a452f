// Writes a file so that, after a crash or on a full disk, it has either its old contents or its new ones.
// write-file-atomic would not do: it overlooks a short write, and then renames the cut-off file into place.
import { chmodSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { retryWhileBusy } from './files';

let writes = 0;

const temporaryName = (file: string): string => `${file}.${process.pid}-${writes++}`;

/** `flush` can be turned off for a file that may be lost in a power cut. */
export async function writeAtomically(file: string, data: string, { flush = true } = {}): Promise<void> {
  const temporary = temporaryName(file);
  await mkdir(dirname(file), { recursive: true });
  try {
    await writeFile(temporary, data, { flush });
    await retryWhileBusy(() => rename(temporary, file));
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

export function writeAtomicallySync(file: string, data: string | Buffer, mode?: number): void {
  const temporary = temporaryName(file);
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(temporary, data);
    if (mode) chmodSync(temporary, mode);
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
