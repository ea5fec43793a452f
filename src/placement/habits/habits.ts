// What has been learned about a project, and what it predicts for a change. Starts no git process.
import type { Oid } from '../../git/git';
import { probability, weigh } from '../../util/regression';
import type { Intent } from '../intent/intent';
import { signsOf, withRecency, type Signs, type Traits } from './signs';
import { headStart } from './start';

/** The log-odds, before any history is counted, that a fix goes to the oldest branch that has its code. */
export const OLDEST_HEAD_START = 1;

/** A share or a likelihood up to this is called seldom. Between it and its opposite, a change could go either way. */
export const SELDOM = 0.35;

/** For each sign its weight, how many of the settled examples that had it went to the older branch, and how many had it. */
export type HabitModel = Record<string, [weight: number, went: number, all: number]>;

export interface Precedent {
  oid: Oid;
  subject: string;
  paths: string[];
  /** The oldest branch that it went to. Missing when it stayed on the mainline. */
  wentTo?: string;
}

export interface Habits {
  /** The mainline whose history they come from. */
  branch: string;
  goesOlder: HabitModel;
  /** For each maintained branch that some changes have stopped short of. */
  goesAsFarAs: Record<string, HabitModel>;
  /** Newest first. */
  precedents: Precedent[];
  daysSinceCut?: number;
  /** Hashes of the lines that went to an older branch most recently. */
  backportedLines: number[];
}

export interface Expectation {
  /** That this project would put the change on an older branch, from 0 to 1. */
  likelihood: number;
  /** That it would then go as far as this branch, provided that the branch has the code. */
  asFarAs: (branch: string) => number;
  signs: Signs;
}

/** `touched` are hashes of the lines that the change replaces or adds to. */
export function expect(habits: Habits, traits: Traits, intent: Intent, touched: number[] = []): Expectation {
  const { goesOlder, goesAsFarAs, daysSinceCut, backportedLines } = habits;
  const followsBackport = touched.some((line) => backportedLines.includes(line));
  const signs = withRecency(signsOf({ ...traits, daysSinceCut, followsBackport }, intent), 0);
  const apply = (model: HabitModel, offset: number): number =>
    probability(offset + weigh(signs, (sign) => model[sign]?.[0]));
  return {
    likelihood: apply(goesOlder, headStart(signs, intent)),
    asFarAs: (branch) => apply(goesAsFarAs[branch] ?? {}, OLDEST_HEAD_START),
    signs,
  };
}
