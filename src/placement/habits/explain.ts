// Quotes the history behind an expectation: a count, and similar changes.
import { shortOid } from '../../git/refs';
import { append } from '../../util/lists';
import { describeKind, type ChangeKind } from '../change/paths';
import { stemsOf } from '../intent/signals';
import type { HabitModel, Habits, Precedent } from './habits';
import { groupOf, type Signs } from './signs';

/** Fewer changes are no habit to quote. */
const QUOTABLE = 4;
const [ALL, FIXES] = ['base:all', 'intent:fix-code'];
const WEIGHT_SHARE = 0.25;
const MOST_PRECEDENTS = 4;
const LEAST_LIKENESS = 0.12;

/** A count of past changes that are like this one in one respect. */
export interface Count {
  /** Such as "fixes in lib/cache". */
  changes: string;
  isAboutFixes: boolean;
  went: number;
  all: number;
}

function countOf(model: HabitModel, sign: string): Count | undefined {
  const [, went = 0, all = 0] = model[sign] ?? [];
  const changes = describeSign(sign);
  const isAboutFixes = sign === FIXES || groupOf(sign) === 'fixed';
  return changes && all >= QUOTABLE ? { changes, isAboutFixes, went, all } : undefined;
}

/** The counts that support the answer, the best first. */
export function countsFor(model: HabitModel, signs: Signs, isYes: boolean): Count[] {
  const candidates = [...signs.keys()].flatMap((sign) => {
    const count = countOf(model, sign);
    // How seldom all changes go says nothing about a fix.
    if (!count || (!isYes && sign === ALL && signs.has(FIXES))) return [];
    const [weight = 0] = model[sign] ?? [];
    const agreeing = isYes ? count.went : count.all - count.went;
    // The share that agrees, pulled down where the count is small, plus a little for the sign's own weight.
    const support = (agreeing + 1) / (count.all + QUOTABLE) + (isYes ? weight : -weight) * WEIGHT_SHARE;
    return agreeing * 2 > count.all ? [{ count, support }] : [];
  });
  return candidates.sort((a, b) => b.support - a.support).map(({ count }) => count);
}

/** The count of all fixes for a fix, and otherwise of all changes, whichever way it points. */
export const overallCount = (model: HabitModel, signs: Signs): Count | undefined =>
  countOf(model, signs.has(FIXES) ? FIXES : ALL);

/** "12 of 14 recent changes in lib/cache went to an older branch." */
export const quote = (count: Count | undefined, outcome = 'went to an older branch'): string[] =>
  count ? [`${count.went || 'None'} of ${count.all} recent ${count.changes} ${outcome}.`] : [];

function describeSign(sign: string): string | undefined {
  const [group = '', ...rest] = sign.split(':');
  const name = rest.join(':');
  if (group === 'folder') return `changes in ${name}`;
  if (group === 'fixed') return `fixes in ${name}`;
  if (group === 'file') return `changes to ${name}`;
  if (group === 'label') return `changes marked “${name}”`;
  if (group === 'kind' && name !== 'aside' && name !== 'code')
    return `changes to only ${describeKind(name as ChangeKind)}`;
  return { [ALL]: 'changes', [FIXES]: 'fixes to the code', 'past:lines': 'changes to backported lines' }[sign];
}

/** The past changes that share most with this one, where rare words and paths count for more. */
export function findPrecedents({ precedents }: Habits, subject: string, paths: string[], except?: string): Precedent[] {
  const others = precedents.filter(({ oid }) => oid !== except);
  const terms = new Map(others.map((precedent) => [precedent, termsOf(precedent)]));
  const holders = new Map<string, Precedent[]>();
  for (const [precedent, own] of terms) for (const term of own) append(holders, term, precedent);
  const rarity = (term: string): number => Math.log((others.length + 2) / ((holders.get(term)?.length ?? 0) + 1));
  const size = (some: string[]): number => some.reduce((sum, term) => sum + rarity(term) ** 2, 0);
  const wanted = termsOf({ subject, paths });
  const likeness = (own: string[]): number =>
    size(own.filter((term) => wanted.includes(term))) / Math.sqrt(size(own) * size(wanted));
  return [...terms]
    .map(([precedent, own]) => ({ precedent, likeness: likeness(own) }))
    .filter((each) => each.likeness >= LEAST_LIKENESS)
    .sort((a, b) => b.likeness - a.likeness)
    .slice(0, MOST_PRECEDENTS)
    .map(({ precedent }) => precedent);
}

function termsOf({ subject, paths }: Pick<Precedent, 'subject' | 'paths'>): string[] {
  const places = paths.flatMap((path) => [`/${path}`, `/${path.slice(0, path.lastIndexOf('/') + 1)}`]);
  return [...new Set([...stemsOf(subject), ...places])];
}

export const whereItWent = ({ wentTo }: Precedent): string => (wentTo ? `went to ${wentTo}` : 'stayed on the mainline');

export const describePrecedent = (precedent: Precedent): string =>
  `${shortOid(precedent.oid)} “${precedent.subject}” ${whereItWent(precedent)}.`;
