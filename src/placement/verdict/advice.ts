// Whether a change should go to an older branch, given that one has its code. The first source that knows decides:
// the author, the user's earlier answer, the team's policy, the project's history, and last the general judgement.
import type { Policy, Sensitivity } from '../../workflow/policy/policy';
import { describeKind, kindOfChange } from '../change/paths';
import { settles } from '../habits/answers';
import { quoteHabit } from '../habits/explain';
import { expect, type Expectation } from '../habits/habits';
import type { Traits } from '../habits/signs';
import type { Intent } from '../intent/intent';
import { traitsOf, type Examined } from './examine';

/** How likely the project must be to put the change on an older branch. Only a firm habit warns about tests or docs. */
export const LIKELY: Record<Sensitivity, { code: number; aside: number }> = {
  low: { code: 0.8, aside: 0.95 },
  normal: { code: 0.52, aside: 0.85 },
  high: { code: 0.4, aside: 0.7 },
};

/** Without habits, how sure the general judgement must be when the older branch has only a part of the code. */
const CLEAR_DESPITE_PARTIAL = 0.9;

export interface Advice {
  /** Why the change can stay, worded to follow "but". Missing when it should go to an older branch. */
  whyNot?: string;
  /** What the history or an earlier answer says. */
  reasons: string[];
  /** It stays without a warning, but the status bar says how far back it applies. */
  isHint?: boolean;
  expectation?: Expectation;
}

export function advise(examined: Examined, message: string, intent: Intent, policy: Policy): Advice {
  const { habits, answers, presence } = examined;
  const traits = traitsOf(examined, message);
  const isPartial = !!presence.findLast(({ state }) => state === 'has')?.isPartial;
  const { says, isPolicy } = intent.declaration ?? {};
  const expectation = habits && expect(habits, traits, intent, isPartial);
  if (says === 'feature') return { whyNot: 'it does not look like a fix', reasons: [] };
  if (says === 'backport') return { reasons: [], expectation };

  const answer = answers?.find((each) => settles(each, traits));
  if (answer?.wentTo) return { reasons: [`You took “${answer.subject}” to ${answer.wentTo}.`], expectation };
  if (answer) {
    const reasons = [`You said that “${answer.subject}” is not a fix.`];
    return { whyNot: 'you said that it is not a fix', reasons, isHint: true };
  }

  const { sensitivity = 'normal' } = policy;
  const isCode = kindOfChange(traits.paths, traits.shape) === 'code';
  const isClearFix = isCode && intent.kind === 'fix';
  if (isClearFix && (isPolicy || sensitivity === 'high')) return { reasons: [], expectation };
  const general = byGeneralJudgement(traits, intent, isPartial);
  // The paths alone must not raise a warning before anything has been typed.
  if (!habits || !expectation || !(traits.message.trim() || isClearFix)) return general;

  const goes = expectation.likelihood >= LIKELY[sensitivity][isCode ? 'code' : 'aside'];
  const quote = quoteHabit(habits.goesOlder, expectation.signs, goes, 'went to an older branch');
  const reasons = quote ? [quote] : [];
  if (goes) return { reasons, expectation };
  if (general.whyNot) return { ...general, reasons, expectation };
  return { whyNot: 'this project usually leaves such a fix where it is', reasons, isHint: true, expectation };
}

function byGeneralJudgement({ paths, shape }: Traits, intent: Intent, isPartial: boolean): Advice {
  const kind = kindOfChange(paths, shape);
  if (intent.kind === 'feature') return { whyNot: 'it does not look like a fix', reasons: [] };
  if (kind !== 'code') return { whyNot: `it changes only ${describeKind(kind)}`, reasons: [] };
  const isClear = intent.kind === 'fix' && (!isPartial || intent.score >= CLEAR_DESPITE_PARTIAL);
  return isClear ? { reasons: [] } : { whyNot: 'it is not clearly a fix', reasons: [], isHint: true };
}
