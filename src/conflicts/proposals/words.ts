// Joins two edits of the same lines that change different words.
import { editsBetween } from '../../util/edits';
import { bare, wordsOf } from './text';

const MOST_WORDS = 1500;
const MOST_DIFFERING = 300;

export interface WordEdit {
  start: number;
  end: number;
  words: string[];
}

/** Undefined where the two have too little in common. */
export function wordEdits(from: string[], to: string[]): WordEdit[] | undefined {
  if (from.length + to.length > MOST_WORDS) return undefined;
  return editsBetween(from.map(bare), to.map(bare), MOST_DIFFERING)?.map(({ start, end, newStart, newEnd }) => ({
    start,
    end,
    words: to.slice(newStart, newEnd),
  }));
}

const isSame = (a: WordEdit, b: WordEdit): boolean =>
  a.start === b.start && a.end === b.end && bare(a.words.join('')) === bare(b.words.join(''));

const overlap = (a: WordEdit, b: WordEdit): boolean =>
  (a.start < b.end && b.start < a.end) || (a.start === b.start && a.end === b.end);

/** The white space before each word of the base that a side has kept. */
function spacingIn(side: string[], edits: WordEdit[], length: number): (string | undefined)[] {
  const kept: (string | undefined)[] = [];
  let at = 0;
  for (const { start, end, words } of [...edits, { start: length, end: length, words: [] }]) {
    while (kept.length < start) kept.push(side[at++]);
    while (kept.length < end) kept.push(undefined);
    at += words.length;
  }
  return kept;
}

/** Undefined where both sides changed the same word. */
export function mergeWords(base: string[], target: string[], change: string[]): string[] | undefined {
  const [words = [], ours = [], theirs = []] = [base, target, change].map((lines) => wordsOf(lines.join('\n')));
  const [own, incoming] = [wordEdits(words, ours), wordEdits(words, theirs)];
  if (!own || !incoming) return undefined;
  const news = incoming.filter((edit) => !own.some((other) => isSame(edit, other)));
  if (news.some((edit) => own.some((other) => overlap(edit, other)))) return undefined;

  const [inOurs, inTheirs] = [spacingIn(ours, own, words.length), spacingIn(theirs, incoming, words.length)];
  const kept = words.map((word, i) => (inOurs[i] === word ? inTheirs[i] : inOurs[i]) ?? word);
  const edits = [...own, ...news].sort((a, b) => a.start - b.start || a.end - b.end);
  let [text, at] = ['', 0];
  for (const edit of edits) {
    text += [...kept.slice(at, edit.start), ...edit.words].join('');
    at = Math.max(at, edit.end);
  }
  // The first word's white space is the indentation, whichever word that now is.
  const [before = '', mine = '', other = ''] = [words, ours, theirs].map(
    ([first = '']) => /^[ \t\n]*/.exec(first)?.[0],
  );
  return ((mine === before ? other : mine) + (text + kept.slice(at).join('')).replace(/^[ \t\n]+/, '')).split('\n');
}
