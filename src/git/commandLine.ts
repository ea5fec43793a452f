// Windows takes 32,767 characters in a command line. The limit holds on every platform, so that any test can meet it.
import { sumBy } from 'es-toolkit/math';

const LONGEST_COMMAND_LINE = 32_767;
/** What a list may take of that. The rest is for git's path, its options and its settings. */
const LONGEST_LIST = 28_000;

/** At worst a word gets quotes, a space, and a backslash for each quote or backslash of its own. */
const lengthOf = (words: readonly string[]): number =>
  sumBy(words, (word) => word.length + 3 + (word.match(/["\\]/g)?.length ?? 0));

export const fitsCommandLine = (list: readonly string[]): boolean => lengthOf(list) <= LONGEST_LIST;

/** A caller that fails here has a bug: it should have used standard input or `inPortions`. */
export function requireRoom(words: readonly string[]): void {
  const length = lengthOf(words);
  if (length <= LONGEST_COMMAND_LINE) return;
  throw new Error(`A git command would have ${length} characters, and a command line holds ${LONGEST_COMMAND_LINE}.`);
}

/** Parts a list so that each part fits one command. `wordsOf` gives what an item adds to it. */
export function inPortions<T>(
  items: readonly T[],
  wordsOf: (item: T) => readonly string[] = (item) => [String(item)],
): T[][] {
  const portions: T[][] = [];
  let room = 0;
  for (const item of items) {
    const length = lengthOf(wordsOf(item));
    if (length > room) {
      portions.push([]);
      room = LONGEST_LIST;
    }
    portions.at(-1)?.push(item);
    room -= length;
  }
  return portions;
}

/** The answers for all portions of a list, one after another. */
export async function askInPortions<T>(words: readonly string[], ask: (some: string[]) => Promise<T[]>): Promise<T[]> {
  const answers: T[][] = [];
  for (const some of inPortions(words)) answers.push(await ask(some));
  return answers.flat();
}
