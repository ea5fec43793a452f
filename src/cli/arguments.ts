import { closest, distance } from 'fastest-levenshtein';
import { parseArgs } from 'node:util';
import { badInput, BranchwiseError, explain } from '../git/errors';
import { COMMANDS, flagsOf, specOf, type COMMON_FLAGS, type CommandName } from './commands';

type ValueOf<F> = F extends { type: 'boolean' } ? boolean : F extends { multiple: true } ? string[] : string;
type Values<All> = { -readonly [flag in keyof All]?: ValueOf<All[flag]> };

export type Flags<Name extends CommandName> = Values<(typeof COMMANDS)[Name]['flags'] & typeof COMMON_FLAGS>;

interface Parsed<Name extends CommandName> {
  values: Flags<Name>;
  positionals: string[];
}

/** What git and the editor call the same things. */
const OTHER_NAMES = new Map<string, CommandName>([
  ['backport', 'pick-down'],
  ['cherry-pick', 'pick-down'],
  ['merge', 'merge-up'],
]);

/** The one that is being run, for the hint. */
let current: CommandName | undefined;

export const usageError = (message: string): BranchwiseError =>
  badInput(message, `See "git branchwise help${current ? ` ${current}` : ''}".`);

/** The name that a word was probably meant to be. */
export function likelyName(word: string, names: string[]): string | undefined {
  const longer = names.find((name) => word.length > 1 && name.startsWith(word));
  const nearest = closest(word, names);
  return longer ?? (distance(word, nearest) <= Math.max(2, word.length / 3) && word.length > 2 ? nearest : undefined);
}

export const didYouMean = (name?: string): string => (name ? ` Did you mean "${name}"?` : '');

export function unknownCommand(word: string): BranchwiseError {
  const meant = OTHER_NAMES.get(word) ?? likelyName(word, [...Object.keys(COMMANDS), 'help']);
  return usageError(`"${word}" is not a command.${didYouMean(meant)}`);
}

/** Reads whatever it is given, so that --json and --help also count beside a mistake. */
export const tokensOf = (name: CommandName | undefined, args: string[]): { flag: string; written: string }[] =>
  parseArgs({ args, options: name ? flagsOf(name) : {}, strict: false, tokens: true }).tokens.flatMap((token) =>
    token.kind === 'option' ? { flag: token.name, written: token.rawName } : [],
  );

export function parse<Name extends CommandName>(name: Name, args: string[]): Parsed<Name> {
  current = name;
  const options = flagsOf(name);
  const unknown = tokensOf(name, args).find(({ flag }) => !Object.hasOwn(options, flag));
  if (unknown) {
    // With one dash, a long flag falls apart into letters.
    const word = args.find((arg) => arg.startsWith('-') && Object.hasOwn(options, arg.slice(1))) ?? unknown.written;
    const meant = likelyName(word.replace(/^-+/, ''), Object.keys(options));
    throw usageError(`${name} has no flag "${word}".${didYouMean(meant && `--${meant}`)}`);
  }
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw usageError(`${explain(error).split(/\.\s/)[0]}.`);
  }
  const extra = parsed.positionals[specOf(name).mostArguments ?? 0];
  if (extra !== undefined) throw usageError(`Unexpected argument "${extra}".`);
  return parsed as Parsed<Name>;
}

/** A flag that takes names may be repeated, or have several with commas between. */
export const commaSeparated = (values: string[] = []): string[] =>
  values.flatMap((value) => value.split(',')).filter(Boolean);
