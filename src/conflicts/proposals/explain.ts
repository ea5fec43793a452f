// Says how a file's edits were carried over, and which of those ways leave a doubt.
import { listed } from '../../util/words';
import type { Renames } from './renames';
import type { Way } from './splices';

interface Meaning {
  says?: (target: string) => string;
  doubt?: string;
}

const MEANINGS: Record<Way, Meaning> = {
  'left-out': {
    says: (target) => `${target} does not have some of the lines that the change edits, so those edits are left out.`,
    doubt: 'Check that the code which stands there instead does not need the same change.',
  },
  replaced: {
    says: (target) => `The change replaces lines that read differently on ${target}.`,
    doubt: 'Check that the replaced lines are not needed there.',
  },
  moved: {
    says: (target) => `${target} has some of the lines elsewhere in the file, so they are changed there.`,
    doubt: 'Check that it is the same code.',
  },
  'took-version': {
    says: (target) => `Where both sides set a version, the change’s replaces ${target}’s.`,
    doubt: 'Check that this branch can use it.',
  },
  'kept-version': {
    says: (target) => `Where both sides set a version, ${target}’s stays.`,
    doubt: 'Check that it needs no upgrade of its own.',
  },
  reflowed: {
    says: () => 'The two sides break the lines differently, and change different words.',
    doubt: 'Check that the words still fit together.',
  },
  words: {
    says: () => 'The two sides change different words of the same lines.',
    doubt: 'Check that the words still fit together.',
  },
  loosely: { says: (target) => `The new lines go beside lines that only ${target} has.`, doubt: 'Check their place.' },
  both: {
    says: (target) => `Both sides add something at one place, and ${target}’s comes first.`,
    doubt: 'Check the order.',
  },
  release: {
    says: () => 'Both sides add a release at the top, and the two stand in order.',
  },
  entry: {
    says: (target) =>
      `The change’s own entry goes under ${target}’s heading for unreleased changes, without the entries around it.`,
  },
  'in-order': { says: () => 'Both sides add to a list, which stays in its order.' },
  'already-there': { says: (target) => `${target} has a part of the change already.` },
  beside: {},
  'as-it-is': {},
};

const meaningsOf = (ways: ReadonlySet<Way>): Meaning[] =>
  Object.entries(MEANINGS).flatMap(([way, meaning]) => (ways.has(way as Way) ? meaning : []));

export const weightiest = (ways: ReadonlySet<Way>): Way | undefined =>
  (Object.keys(MEANINGS) as Way[]).find((way) => ways.has(way));

/** The weightiest first. */
export function describeWays(ways: ReadonlySet<Way>, renames: Renames, target: string): string[] {
  const sentences = meaningsOf(ways).flatMap(({ says }) => says?.(target) ?? []);
  const names = [...renames].map(([name, other]) => `${name} is ${other}`);
  if (names.length) sentences.push(`On ${target}, ${listed(names, 3)}.`);
  return sentences.length
    ? sentences
    : [`${target} differs only in the lines next to the change, so the change is applied unaltered.`];
}

export const doubtAboutWays = (ways: ReadonlySet<Way>, renames: Renames): string | undefined =>
  meaningsOf(ways).find(({ doubt }) => doubt)?.doubt ??
  (renames.size ? 'Check that the names mean the same.' : undefined);
