// How much a change looks like something that this project backports.
import { isMerge, messageOf } from '../../git/log';
import { probability } from '../../util/regression';
import { isByBot } from '../../workflow/commits/messages';
import { titleOf } from '../../workflow/copies/claims';
import type { Policy } from '../../workflow/policy/policy';
import { describeKind, kindOfChange } from '../change/paths';
import type { CommitFacts } from '../habits/commitFacts';
import { expect, type Expectation, type Habits } from '../habits/habits';
import { goesByDefault } from '../habits/start';
import { judgeIntent, type Intent } from '../intent/intent';
import type { MainlineChange } from './changes';

/** The likelihood from which a change is needed. */
export const LIKELY = { low: 0.7, normal: 0.44, high: 0.25 };
/** Without habits, what the general judgement stands for. */
const BY_DEFAULT = { leastForFix: 0.75, mostForOther: 0.2 };

/** Log-odds for what the habits leave out: they are learned from single commits, by people, to code that a branch has. */
const ODDS = { byBot: -3, eachDoublingOfCommits: -0.4, unread: -1, onlyNewFiles: -3, lacksSome: -0.3, lacksAll: -2.2 };

export interface Rating {
  /** From 0 to 1, for a branch that has its code: the project's habit if known, and otherwise the general judgement. */
  score: number;
  /** Why it may need no backport, whatever the branch. */
  doubt: string;
  isFix: boolean;
  intent: Intent;
  expectation?: Expectation;
}

const shifted = (likelihood: number, logOdds: number): number =>
  probability(Math.log(likelihood / (1 - likelihood)) + logOdds);

export function messageFor({ commit, members }: MainlineChange): string {
  const [only] = members;
  if (only && members.length === 1) return messageOf(only);
  return [isMerge(commit) ? titleOf(commit) : commit.subject, ...members.map(messageOf)].join('\n\n');
}

/** `paths` are those that the policy does not ignore. `facts` are missing where the patch has not been read. */
export function rate(
  change: MainlineChange,
  paths: string[],
  facts: CommitFacts | undefined,
  policy: Policy,
  habits?: Habits,
): Rating {
  const shape = new Map(facts?.shape.map((name) => [name, '']));
  const traits = { message: messageFor(change), paths, shape, author: change.members[0]?.author };
  const intent = judgeIntent(traits.message, shape, '', policy);
  const expectation = habits && expect(habits, traits, intent, { touched: facts?.touched });
  const kind = kindOfChange(paths, shape);
  const isCode = kind === 'code';
  // One pull request may bring a fix's news file beside a feature's.
  const isFix = isCode && (intent.kind === 'fix' || shape.has('shape:news-fix') || goesByDefault(traits, intent));
  const general = isFix
    ? Math.max(BY_DEFAULT.leastForFix, Math.min(intent.score, 0.95))
    : BY_DEFAULT.mostForOther * intent.score * (isCode ? 1 : 0.5);
  // The team's own patterns outrank the history.
  const usual = expectation && !intent.declaration?.isPolicy ? expectation.likelihood : general;
  const isAutomatic = change.members.every(isByBot);
  const odds = ODDS.byBot * Number(isAutomatic) + ODDS.eachDoublingOfCommits * Math.log2(change.members.length);
  let doubt = isCode ? 'It does not look like a fix.' : `It changes only ${describeKind(kind)}.`;
  if (isFix) doubt = '';
  if (isAutomatic) doubt = 'A bot made it.';
  const score = paths.length ? shifted(usual, expectation || isAutomatic ? odds : 0) : 0;
  return { score, doubt, isFix, intent, expectation };
}

/** `share` is that of the lines it replaces which the branch has. A patch that is too large to read has none. */
export function withCodeShare(
  { score, expectation, intent }: Rating,
  facts: CommitFacts | undefined,
  share: number,
): number {
  if (!facts?.touched) return expectation ? shifted(score, ODDS.unread) : score;
  if (!expectation) {
    // A declared fix is worth a look even where the code has moved on.
    const isEnough = share > (intent.declaration?.says === 'fix' ? 0 : 0.5);
    return isEnough ? score : score * BY_DEFAULT.mostForOther;
  }
  if (!facts.touched.length) return shifted(score, ODDS.onlyNewFiles);
  return share < 1 ? shifted(score, ODDS.lacksSome + ODDS.lacksAll * (1 - share)) : score;
}
