import { resolve } from 'node:path';
import { createDemo } from '../operations/demo/demo';
import { parse, usageError } from './arguments';
import { print, printJson, progress, type ExitCode } from './terminal';

export async function demo(args: string[]): Promise<ExitCode> {
  const [folder] = parse('demo', args).positionals;
  if (!folder) throw usageError('demo needs a folder to create.');
  progress('Creating the demo');
  await createDemo(resolve(folder));
  print(`The demo repository is in ${resolve(folder)}.`);
  printJson({ folder: resolve(folder) });
  return 0;
}
