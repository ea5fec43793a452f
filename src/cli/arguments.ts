import { parseArgs, type ParseArgsConfig } from 'node:util';
import { BranchwiseError, explain } from '../git/errors';

type Options = NonNullable<ParseArgsConfig['options']>;
const COMMON = { branches: { type: 'string' } } as const;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T & typeof COMMON; allowPositionals: true }>>;

export const usageError = (message: string): BranchwiseError =>
  new BranchwiseError('bad-input', message, 'See "git branchwise help".');

export function parse<T extends Options>(args: string[], options: T, mostPositionals = 0): Parsed<T> {
  let parsed: Parsed<T>;
  try {
    parsed = parseArgs({ args, options: { ...options, ...COMMON }, allowPositionals: true });
  } catch (error) {
    throw usageError(`${explain(error).split(/\.\s/)[0]}.`);
  }
  const extra = parsed.positionals[mostPositionals];
  if (extra !== undefined) throw usageError(`Unexpected argument "${extra}".`);
  return parsed;
}
