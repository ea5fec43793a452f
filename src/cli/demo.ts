import { resolve } from 'node:path';
import { createDemo } from '../operations/demo/demo';
import { parse, usageError } from './arguments';
import { print, type ExitCode } from './terminal';

export async function demo(args: string[]): Promise<ExitCode> {
  const [folder] = parse(args, {}, 1).positionals;
  if (!folder) throw usageError('demo needs a folder to create.');
  await createDemo(resolve(folder));
  print(`The demo repository is in ${resolve(folder)}.`);
  return 0;
}
