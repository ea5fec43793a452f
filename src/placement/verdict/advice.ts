// Whether a change should go to an older branch, given that one has its code. The first source that knows decides:
// the author, the user's earlier answer, the team's policy, the project's history, and last the general judgement.
import type { Policy, Sensitivity } from '../../workflow/policy/policy';
import { describeKind, kindOfChange } from '../change/paths';
import { settles } from '../habits/answers';
import { countsFor, overallCount, quote } from '../habits/explain';
import { expect, SELDOM, type Expectation, type HabitModel } from '../habits/habits';
import type { Traits } from '../habits/signs';
import { goesByDefault } from '../habits/start';
import type { Intent } from '../intent/intent';
import { traitsOf, type Examined } from './examine';

/** How likely the project must be to put the change on an older branch. Only a firm habit warns about tests or docs. */
export const LIKELY: Record<Sensitivity, { code: number; aside: number }> = {
  low: { code: 0.8, aside: 0.95 },
  normal: { code: 0.46, aside: 0.85 },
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
  const { habits, answers, presence, touched } = examined;
  const traits = traitsOf(examined, message);
  const isPartial = !!presence.findLast(({ state }) => state === 'has')?.isPartial;
  const { says, isPolicy } = intent.declaration ?? {};
  const expectation = habits && expect(habits, traits, intent, { touched, isPartial });
  if (says === 'feature') return { whyNot: 'the change does not look like a fix', reasons: [] };
  if (says === 'backport') return { reasons: [], expectation };

  const answer = answers?.find((each) => settles(each, traits));
  if (answer?.wentTo) return { reasons: [`You took “${answer.subject}” to ${answer.wentTo}.`], expectation };
  if (answer) {
    const reasons = [`You said that “${answer.subject}” is not a fix.`];
    return { whyNot: 'you said that such a change is not a fix', reasons, isHint: true };
  }

  const { sensitivity = 'normal' } = policy;
  const isCode = kindOfChange(traits.paths, traits.shape) === 'code';
  const isClearFix = isCode && intent.kind === 'fix';
  if (isClearFix && (isPolicy || sensitivity === 'high')) return { reasons: [], expectation };
  const general = byGeneralJudgement(traits, intent, isPartial, sensitivity);
  // The paths alone must not raise a warning before anything has been typed.
  if (!habits || !expectation || !(traits.message.trim() || isClearFix)) return general;

  const goes = expectation.likelihood >= LIKELY[sensitivity][isCode ? 'code' : 'aside'];
  if (goes) return { reasons: whyItGoes(habits.goesOlder, expectation), expectation };
  if (!general.whyNot) return { ...whyTheFixStays(habits.goesOlder, expectation), isHint: true, expectation };
  return { ...general, reasons: quote(countsFor(habits.goesOlder, expectation.signs, false)[0]), expectation };
}

function whyItGoes(model: HabitModel, { likelihood, signs }: Expectation): string[] {
  if (likelihood >= 1 - SELDOM) return quote(countsFor(model, signs, true)[0]);
  return ['This project takes only some such changes to an older branch.', ...quote(overallCount(model, signs))];
}

/** The sentence and its count are about the same changes. */
function whyTheFixStays(model: HabitModel, { likelihood, signs }: Expectation): Pick<Advice, 'whyNot' | 'reasons'> {
  const overall = quote(overallCount(model, signs));
  if (likelihood > SELDOM)
    return { whyNot: 'this project takes only some such changes to an older branch', reasons: overall };
  const counts = countsFor(model, signs, false).filter(({ went, all }) => went <= all * SELDOM);
  const count = counts.find(({ isAboutFixes }) => isAboutFixes) ?? counts[0];
  if (!count)
    return { whyNot: 'the change is unlike the fixes that this project has taken to older branches', reasons: overall };
  const what = count.isAboutFixes ? 'such a fix where it is' : `${count.changes} where they are`;
  return { whyNot: `this project usually leaves ${what}`, reasons: quote(count) };
}

function byGeneralJudgement(traits: Traits, intent: Intent, isPartial: boolean, sensitivity: Sensitivity): Advice {
  const kind = kindOfChange(traits.paths, traits.shape);
  if (intent.kind === 'feature') return { whyNot: 'the change does not look like a fix', reasons: [] };
  if (kind !== 'code') return { whyNot: `the change touches only ${describeKind(kind)}`, reasons: [] };
  const goes = sensitivity === 'normal' ? goesByDefault(traits, intent) : intent.kind === 'fix';
  const isClear = goes && (!isPartial || intent.score >= CLEAR_DESPITE_PARTIAL);
  if (isClear)
    return { reasons: intent.kind === 'fix' ? [] : ['Other projects often take such a change to an older branch.'] };
  return { whyNot: 'the change is not clearly a fix', reasons: [], isHint: true };
}
