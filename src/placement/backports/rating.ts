// How much a change looks like something that this project backports.
import { isMerge, messageOf } from '../../git/log';
import { isByBot } from '../../workflow/commits/messages';
import { titleOf } from '../../workflow/copies/claims';
import type { Policy } from '../../workflow/policy/policy';
import { describeKind, kindOfChange, kindOfPath } from '../change/paths';
import type { CommitFacts } from '../habits/commitFacts';
import { expect, type Expectation, type Habits } from '../habits/habits';
import { goesByDefault } from '../habits/start';
import { judgeIntent, type Intent } from '../intent/intent';
import { LIKELY } from '../verdict/advice';
import type { Change } from './changes';

/** The scores from which a change's patch is read. They are low, because the patch may raise them. */
const WORTH_READING = { score: 0.3, likelihood: 0.25 };

export interface Rating {
  /** From 0 to 1: the project's habit where that is known, and otherwise the general judgement. */
  score: number;
  /** Why it needs no backport. Missing when it does, provided that the branch has its code. */
  whyNot?: string;
  isWorthReading: boolean;
  isDeclaredFix: boolean;
  intent: Intent;
  expectation?: Expectation;
}

function messageFor({ commit, members }: Change): string {
  const [only] = members;
  if (only && members.length === 1) return messageOf(only);
  return [isMerge(commit) ? titleOf(commit) : commit.subject, ...members.map(messageOf)].join('\n\n');
}

/** `paths` are those that the policy does not ignore. `facts` are missing until the patch has been read. */
export function rate(
  change: Change,
  paths: string[],
  facts: CommitFacts | undefined,
  policy: Policy,
  habits?: Habits,
): Rating {
  const shape = new Map(facts?.shape.map((name) => [name, '']));
  const traits = { message: messageFor(change), paths, shape, author: change.members[0]?.author };
  const intent = judgeIntent(traits.message, traits.shape, '', policy);
  const expectation = habits && expect(habits, traits, intent, { touched: facts?.touched });
  const kind = kindOfChange(paths, traits.shape);
  const isCode = kind === 'code';
  const likelihood = expectation?.likelihood ?? 0;
  const bar = LIKELY[policy.sensitivity ?? 'normal'][isCode ? 'code' : 'aside'];
  const says = intent.declaration?.says;
  const hasNews = paths.some((path) => kindOfPath(path) === 'news');
  // One pull request may bring a fix's news file beside a feature's.
  const isDeclaredFix = says === 'fix' || traits.shape.has('shape:news-fix');
  const isFix = isCode && (isDeclaredFix || intent.kind === 'fix' || (!habits && goesByDefault(traits, intent)));
  // The board is for choosing, so it also lists clear fixes of a kind that seldom goes. They rank last.
  const isWanted =
    says === 'backport' || isFix || (says !== 'feature' && likelihood >= bar && !change.members.every(isByBot));
  const mayBeWanted =
    isCode && (hasNews || intent.score >= WORTH_READING.score || likelihood >= WORTH_READING.likelihood);
  const whyNot = isCode ? 'It does not look like a fix.' : `It changes only ${describeKind(kind)}.`;
  return {
    score: says === 'backport' ? 1 : (expectation?.likelihood ?? intent.score * Number(isCode)),
    whyNot: isWanted ? undefined : whyNot,
    isWorthReading: isWanted || mayBeWanted,
    isDeclaredFix,
    intent,
    expectation,
  };
}
