// Given a bare name, Windows looks in the working folder first, and that is a stranger's repository.
import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, extname, isAbsolute, join } from 'node:path';
import { BranchwiseError } from './errors';

const foundGits = new Map<string, string>();

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** An empty or relative entry of PATH would mean the working folder too, and is passed over. */
export function findOnPath(name: string): string | undefined {
  const file = process.platform === 'win32' && !extname(name) ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter(isAbsolute)
    .map((folder) => join(folder, file))
    .find(isProgram);
}

export const gitNotStarted = (output?: string): BranchwiseError =>
  new BranchwiseError('no-git', 'Git could not be started.', 'Install Git, or put it on PATH.', output);

/** The path to start git by. `named` is what the editor has found, which may be a bare name as well. */
export function gitProgram(named = 'git'): string {
  if (basename(named) !== named) return named;
  const found = foundGits.get(named) ?? findOnPath(named);
  if (!found) throw gitNotStarted();
  foundGits.set(named, found);
  return found;
}
